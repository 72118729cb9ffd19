// The program's messages name its flags and commands. On the page they name the controls instead.

const absent = "(?<![\\w-])--(?:all|complete|describe|details|digits|parameters|pick|set|strict|to)\\b";

/** @type {[RegExp, string][]} */
const rewordings = [
  [/^pasted: /, ""],
  [/\bline 0: |,? (?:at|of) line 0\b| \(line 0\)|, line 0\b/gi, ""],
  [/--order: /g, "Claimed order: "],
  [/--embedded: /g, "Claimed order of the embedding: "],
  [/--tol: /g, "Tolerance: "],
  [/(?<![\w-])`?--order\b(?: [A-Z]\b)?`?/g, "the claimed order"],
  [/(?<![\w-])`?--tol\b(?: [A-Z]\b)?`?/g, "a tolerance"],
  [/`(?:imexlab )?polish[^`]*`/g, "Polish"],
  [/`(?:imexlab )?check`/g, "the check"],
  [/`(?:imexlab )?(?:compare|converge|design|probe)\b[^`]*`/g, "the imexlab program"],
  [/`(?:imexlab )?convert --to json`|--to json/g, "Copy as JSON"],
  [/--parameters (\S+) leaves it free, and --set \S+ gives it a value/g, "give $1 a value in the text"],
  [/free them with --parameters/g, "give each a value in the text"],
  // Any other clause or sentence about a flag is advice that cannot be followed here.
  [new RegExp(`; [^;.]*${absent}[^;.]*`, "g"), ""],
  [new RegExp(`(?:^|(?<=\\. ))[^.]*${absent}[^.]*(?:\\. ?|$)`, "g"), ""],
];

/** @param {string} message */
export function forPage(message) {
  return rewordings.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}
