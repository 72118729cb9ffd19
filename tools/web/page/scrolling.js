// Keeps the verdict and the marked entry on the screen.

export const markedCell = () => document.querySelector("#report td .bad")?.closest("td");

/** Scrolls the page, if need be, to the verdict and the marked entry. */
export function revealResult() {
  const headline = document.querySelector("#report h1 + p") ?? document.querySelector("#verdict");
  headline?.scrollIntoView({ block: "nearest" });
  markedCell()?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * If the marked entry is on the screen, it stays there through this update.
 * @param {() => unknown} update
 */
export function keepingMarkInView(update) {
  const box = markedCell()?.getBoundingClientRect();
  const wasInView = box && box.top >= 0 && box.bottom <= innerHeight;
  update();
  if (wasInView) markedCell()?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
