// A fix changes one number, in the file's own language, or is refused.
import assert from "node:assert/strict";
import { test } from "node:test";
import { example, paste, press, verdict, visit } from "./browser.js";

// Kutta's method, with "#" in place of one entry.
const c = "double A[3][3] = {{0,0,0}, {0.5,0,0}, {-1,2,0}};\ndouble b[3] = {1.0/6.0, 2.0/3.0, #};";
const cpp = "constexpr long double A[3][3] = {{0,0,0}, {0.5L,0,0}, {-1,2,0}}, b[3] = {1.0L/6, #, 1.0L/6};";
const rust = (a, b) => `pub const A: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [0.5, 0.0, 0.0], [-1.0, ${a}, 0.0]];
pub const B: [f64; 3] = [1.0 / 6.0, 2.0 / 3.0, ${b}];`;
const fortran = (kind) => `subroutine kutta(a, b)
implicit none
integer, parameter :: dp = kind(1.0d0)
real(dp) :: a(3,3), b(3)
a = 0
a(2,1) = 0.5${kind}
a(3,1) = -1.0${kind}
a(3,2) = 2.0${kind}
b = [1.0${kind}/6.0${kind}, 2.0${kind}/3.0${kind}, #]
end subroutine`;
const python = "import numpy as np\nA = np.array([[0,0,0], [0.5,0,0], [-1,2,0]])\nb = np.array([1/6, #, 1/6])";
const julia = "using LinearAlgebra\nA = [0 0 0; 1//2 0 0; -1 2 0]\nb = [1//6, #, 1//6]";
const latex = "\\begin{array}{c|ccc} 0\\\\ \\frac12&\\frac12\\\\1&-1&2\\\\\\hline&1/6&#&1/6\\end{array}";
const json = '{"A": [[0,0,0], [0.5,0,0], [-1,2,0]], "b": ["1/6", #, "1/6"]}';

const cases = {
  C: [[c, "1.0/5.0", "1.0/6.0"], [c, "0.2", "1.0/6.0"], [c, "-1./6", "1./6"]],
  "C++": [[cpp, "0.75L", "2.0L/3.0L"]],
  Rust: [
    [rust("2.0", "#"), "0.2", "1.0/6.0"],
    [rust("2.0", "#"), "1_f64 / 5_f64", "1_f64 / 6_f64"],
    [rust("#", "1.0 / 6.0"), "2.5", "2.0"],
  ],
  Fortran: [
    [fortran("d0"), "1.0d0/5.0d0", "1.0d0/6.0d0"],
    [fortran("d0"), "2.0d-1", "1.0d0/6.0d0"],
    [fortran("_dp"), "0.2_dp", "1.0_dp/6.0_dp"],
  ],
  Python: [[python, "0.75", "2/3"], [python, "2/5", "2/3"]],
  Julia: [[julia, "2//5", "2//3"], [julia, "1", "2//3"]],
  MATLAB: [
    ["A = [0 0 0; 1/2 0 0; # 2 0]; % 1 of 3\nb = [1/6 2/3 1/6];", "1", "-1"],
    ["A = [0 0 0; 1/2 0 0; -1 2 0];\nb = [1 # 1]/6;", "5", "4"],
    ["A = [0 0 0; 1/2 0 0; -1 # 0];\nb = [1 4 1]/6;\nc = sum(A, 2);", "3", "2"],
  ],
  LaTeX: [[latex, "\\frac{2}{31}", "\\frac{2}{3}"], [latex, "0.75", "\\frac{2}{3}"]],
  JSON: [
    [json, "0.75", '"2/3"'],
    [json, '"0.75"', '"2/3"'],
    ['{"A": [[0,0,0], [0.5,0,0], [-1,#,0]], "b": ["1/6", "2/3", "1/6"]}', "2.5", "2"],
    ['{"constants": {"z": 0}, "A": [[0,0,0], [0.5,0,0], ["#",2,0]], "b": ["1/6", "2/3", "1/6"]}', "z", "-1"],
    ['{"class": "splitting", "a": ["#", "3/4", "-1/24"], "b": ["2/3", "-2/3", 1]}', "7/42", "7/24"],
  ],
  CSV: [["0,0,0,0\n0.5,0.5,0,0\n1,-1,2,0\n,1/6,#,1/6", "0.75", "2/3"]],
  "plain text": [["0 |\n1/2 | 1/2\n1 | -1 2\n--\n | 1/6 # 1/6", "-2/3", "2/3"]],
};

for (const [language, texts] of Object.entries(cases)) {
  test(`a fix in ${language} changes one number, and keeps to the language`, async () => {
    const page = await visit();
    await page.fill("#order", "3");
    for (const [text, wrong, right] of texts) {
      assert.match(await paste(page, text.replace("#", wrong)), /^Do/, wrong);
      await press(page, "#fixes button");
      assert.equal(await page.inputValue("#text"), text.replace("#", right));
      assert.match(await verdict(page), /^Sound/);
    }
  });
}

test("a fix leaves the file's other schemes as they are", async () => {
  const page = await visit();
  const text = example("butcher.m");
  await paste(page, text);
  await page.selectOption("#pick", "2");
  await verdict(page);
  await press(page, "#fixes button");
  assert.equal(await page.inputValue("#text"), text.replace("[-1 3]", "[-1 2]"));
  assert.match(await verdict(page), /^Sound/);
  assert.equal(await page.inputValue("#pick"), "2");
});

test("a fix that would change another scheme is refused, with that scheme's name", async () => {
  const page = await visit();
  await page.fill("#order", "3");
  await paste(page, `function [A, b] = butcher(name)
w = 0.75;
switch name
  case 'kutta'
    A = [0 0 0; 1/2 0 0; -1 2 0];
    b = [1/6 w 1/6];
  case 'ralston'
    A = [0 0; 2/3 0];
    b = [1/4 w];
end`);
  const first = await page.textContent("#fixes > :first-child");
  // The name can be replaced where it is used, but its value must stay.
  if (first.startsWith("Fix")) await press(page, "#fixes button");
  assert.match(await page.inputValue("#text"), /w = 0.75;/);
  await paste(page, `function [A, b] = butcher(name)
b = [1/6 0.75 1/6];
switch name
  case 'kutta'
    A = [0 0 0; 1/2 0 0; -1 2 0];
  case 'other'
    A = [0 0 0; 1/2 0 0; 0 1 0];
end`);
  assert.match(await page.textContent("#fixes > p:first-child"), /cannot fix.*another scheme, "other"/);
});

test("an entry that is not in the text is refused, and the text stays", async () => {
  const page = await visit();
  await page.fill("#order", "3");
  await paste(page, "A = zeros(3); A(2,1) = 1/2; A(3,2) = 2;\nb = [1/6 2/3 1/6];");
  assert.match(await page.textContent("#fixes > p:first-child"), /cannot fix.*by hand/);
});

test("integer division in pasted C is a fault, and no typo", async () => {
  const page = await visit();
  for (const type of ["const float ", "static double ", "real "]) {
    const text = `${type}A[4][4] = {{0,0,0,0}, {.5,0,0,0}, {0,.5,0,0}, {0,0,1,0}};
${type}b[4] = {1/6, 1/3, 1/3, 1/6};`;
    assert.match(await paste(page, text), /^Do/, type);
    assert.equal(await page.locator("#fixes button").count(), 0);
  }
});
