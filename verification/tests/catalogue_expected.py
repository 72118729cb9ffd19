"""Prints catalogue-expected.json: the properties of each pair in the catalogue.

It shares no code with imexlab. It needs mpmath, works in 90 digits, and takes a condition as met
if it holds to 3e-6. Stability and the identities in z are sampled.
"""

import ast
import functools
import itertools
import json
import operator
from pathlib import Path

from mpmath import eye, inf, lu_solve, matrix, mp, mpf, ones, sqrt, zeros

mp.dps = 90
TOLERANCE = mpf("3e-6")
STIFFNESS = [mpf(z) for z in ("0.2", "0.9", "2.7", "8", "50", "900")]
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def number(text, constants):
    source = str(text).replace("^", "**")

    def value(node):
        if isinstance(node, ast.BinOp):
            return OPERATORS[type(node.op)](value(node.left), value(node.right))
        if isinstance(node, ast.UnaryOp):
            return -value(node.operand) if isinstance(node.op, ast.USub) else value(node.operand)
        if isinstance(node, ast.Call):
            return sqrt(value(node.args[0]))
        if isinstance(node, ast.Name):
            return number(constants[node.id], constants)
        return mpf(ast.get_source_segment(source, node))

    return value(ast.parse(source, mode="eval").body)


def read_part(part, constants):
    A = matrix([[number(a, constants) for a in row] for row in part["A"]])
    return A, matrix([number(b, constants) for b in part["b"]])


def dot(x, y):
    return (x.T * y)[0]


def times(x, y):
    return matrix([a * b for a, b in zip(x, y, strict=True)])


def small(values):
    return all(abs(x) <= TOLERANCE for x in values)


@functools.cache
def trees(size):
    """A tree is the colour of its root, and its sorted branches."""
    return [(colour, branches) for colour in (0, 1) for branches in forests(size - 1)]


@functools.cache
def forests(size):
    if size == 0:
        return [()]
    return sorted(
        {
            tuple(sorted((tree, *rest)))
            for first in range(1, size + 1)
            for tree in trees(first)
            for rest in forests(size - first)
        }
    )


def second_colours(tree):
    return tree[0] + sum(map(second_colours, tree[1]))


def order_of(parts, most_second_colours=inf):
    """The order, and the largest |Φ − 1/γ| up to it."""

    @functools.cache
    def weights(tree):
        vector, size, density = ones(len(parts[0][1]), 1), 1, 1
        for branch in tree[1]:
            inner, inner_size, inner_density = weights(branch)
            vector = times(vector, parts[branch[0]][0] * inner)
            size, density = size + inner_size, density * inner_density
        return vector, size, density * size

    largest = mpf(0)
    for order in itertools.count():
        residuals = [
            abs(dot(parts[tree[0]][1], weights(tree)[0]) - mpf(1) / weights(tree)[2])
            for tree in trees(order + 1)
            if second_colours(tree) <= most_second_colours
        ]
        if not small(residuals):
            return order, largest
        largest = max(largest, *residuals)


def growth(parts, explicit_z, z):
    """R(z̃, z), for a diagonally implicit pair."""
    (At, bt), (A, b) = parts
    stages = []
    for i in range(len(b)):
        known = sum((explicit_z * At[i, j] + z * A[i, j]) * y for j, y in enumerate(stages))
        stages.append((1 + known) / (1 - z * A[i, i]))
    return 1 + sum((explicit_z * bt[j] + z * b[j]) * y for j, y in enumerate(stages))


def is_stable_along(parts, direction):
    sizes = (mpf(10) ** (mpf(k) / 40) for k in range(-80, 240))
    return all(abs(growth(parts, 0, direction * size)) <= 1 + TOLERANCE for size in sizes)


def stiff_imaginary_limit(parts):
    """Rounded down to 0.01; None from 8 on."""
    for k in range(1, 801):
        if abs(growth(parts, 1j * mpf(k) / 100, mpf("-1e7"))) > 1 + mpf("1e-6"):
            return (k - 1) / 100
    return None


def with_weights(part):
    A, b = part
    M = zeros(len(b) + 1)
    M[: len(b), : len(b)], M[len(b), : len(b)] = A, b.T
    return M


def error_sets(parts, z, highest, handed_on=False):
    """The sets slowₖ and stiffₖ of docs/mathematics.md, as lists by k."""
    At, A = map(with_weights, parts)
    one = ones(A.rows, 1)
    S = (eye(A.rows) + z * A) ** -1
    c, w, last = At * one, S * one, A.rows - 1

    def relaxed(v):
        return S * v + (w * (S * v)[last] / (1 - w[last]) if handed_on else 0 * w)

    def defect(M, k):
        return c.apply(lambda x: x**k / k) - M * c.apply(lambda x: x ** (k - 1))

    def nonzero(vectors):
        return [v for v in vectors if not small(v)]

    slow, stiff, X = [[]], [[]], [[]]
    for k in range(1, highest + 1):
        slow.append(nonzero([defect(At, k)] + [At * x for x in X[k - 1]]))
        if k == highest:
            break
        products = [times(c, x) for x in X[k - 1]]
        products += [times(x, y) for i in range(1, k) for x in X[i] for y in X[k - i]]
        stiff.append(nonzero(map(relaxed, [defect(A, k), *slow[k], *products])))
        X.append(slow[k] + stiff[k] + products)
    return slow, stiff


def ends_in_zero(sets):
    return small(v[len(v) - 1] for vectors in sets for v in vectors)


def uniform_order(parts, order):
    """Of the state and of the slow part, or None."""
    if not is_stable_along(parts, -1) or small([growth(parts, 0, mpf("-1e9")) - 1]):
        return None
    state = 1
    while state < order and all(
        ends_in_zero(sum(error_sets(parts, z, state + 1), [])) for z in STIFFNESS
    ):
        state += 1
    gains = state < order and all(
        ends_in_zero(error_sets(parts, z, state + 1, True)[0]) for z in STIFFNESS
    )
    return [state, state + gains]


def layer_orders(parts, state):
    """From a Maxwellian, from any data, and from any data at a varying rate."""
    (At, bt), (A, b) = parts
    if abs(growth(parts, 0, mpf("-1e9"))) > 1 - TOLERANCE:
        return [min(state, 2), None, None]
    second, third, varying = [], [], []
    for z in STIFFNESS:
        S = (eye(len(b)) + z * A) ** -1
        w, c, d = S * ones(len(b), 1), At * ones(len(b), 1), bt - b
        ell = bt - S.T * d
        second += [dot(d, w)]
        third += [dot(d, S * At * w), dot(bt, At * w) - dot(b, A * w)]
        varying += [
            dot(d, S * At * S * w),
            dot(ell, times(c, w)) - dot(b, w) + dot(b, A * w),
            dot(ell, times(w, At * w)) - dot(b, w) ** 2 / 2,
            dot(ell, times(w, At * S * w))
            - dot(b, w) ** 2 / 4
            - (1 - z * dot(b, w)) * dot(b, S * A * w) / 2,
        ]
    constant = 1 + small(second) + small(second + third)
    varies = 1 + small(second) + small(second + third + varying)
    return [min(state, constant + 1), min(state, constant), min(state, varies)]


def type_of(A, b):
    diagonal = [A[i, i] != 0 for i in range(len(b))]
    if all(diagonal):
        return "I"
    if not all(diagonal[1:]):
        return "other"
    return "ARS" if b[0] == 0 and not any(A[:, 0]) else "II"


def viscous_tableau(parts, kind):
    """B = ÃK and ω = Kᵀb̃."""
    (At, bt), (A, b) = parts
    if kind == "I":
        K = A**-1 * At
    else:
        K = zeros(len(b))
        K[0, 0] = 1
        K[1:, 0] = lu_solve(A[1:, 1:], At[1:, 0] - A[1:, 0])
        K[1:, 1:] = A[1:, 1:] ** -1 * At[1:, 1:]
    return At * K, K.T * bt


def rounded(values):
    return [round(float(x), 12) + 0.0 for x in values]


def properties(scheme):
    parts = [read_part(scheme[k], scheme.get("constants", {})) for k in ("explicit", "implicit")]
    s = len(parts[0][1])
    order, residual = order_of(parts)
    exact = residual < mpf("1e-80")
    on_last_stage = [small(A[s - 1, :] - b.T) for A, b in parts]
    kind = type_of(*parts[1])
    uniform = uniform_order(parts, order)
    found = {
        "uniform_order": uniform,
        "layer_orders": layer_orders(parts, uniform[0]) if uniform else None,
        "stiff_imaginary_limit": stiff_imaginary_limit(parts),
        "stages": s,
        "type": kind,
        "order": order,
        "exact": exact,
        "max_residual": 0.0 if exact else float(f"{float(residual):.3e}"),
        "stiffly_accurate": on_last_stage[1],
        "globally_stiffly_accurate": all(on_last_stage),
        "a_stable": is_stable_along(parts, 1j) and is_stable_along(parts, -1),
        "limit_order": None,
    }
    if kind != "other":
        B, omega = viscous_tableau(parts, kind)
        found["limit_order"] = order_of([parts[0], (B, omega)], 1)[0]
        found["omega"] = rounded(omega)
        found["B"] = [rounded(row) for row in B.tolist()]
    return found


def main():
    folder = Path(__file__).parents[2] / "tableaux" / "catalogue"
    lines = [' "comment": "Printed by catalogue_expected.py."']
    for path in sorted(folder.glob("*.json")):
        found = properties(json.loads(path.read_text(encoding="utf-8"), parse_float=str))
        lines.append(f' "{path.stem}": {json.dumps(found, separators=(",", ":"))}')
    print("{\n" + ",\n".join(lines) + "\n}")


if __name__ == "__main__":
    main()
