"""Small, degenerate matrices of every kind, and their true values by brute force.

Each is the `matrix` object of docs/format.md. Nothing here imports the product. The entries are so small
that floats tell every zero from every non-zero.
"""

import hashlib
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise, product
from math import inf, prod

import numpy as np

TOLERANCE = 1e-9


def turn(order, exponent):
    return {"order": order, "terms": [[exponent % order, 1]]}


def spelled(rational):
    return f"{rational.numerator}/{rational.denominator}"


ROOT_OF_TWO = {"order": 8, "terms": [[1, 1], [7, 1]]}
PALETTES = [
    [0, 1],
    [0, 0, 1, 2],
    [-1, 1],
    [-1, 0, 1],
    [-3, -2, -1, 0, 1, 2, 3],
    [0, 1, -1, turn(4, 1), turn(4, 3)],
    [0, 1, turn(3, 1), turn(3, 2)],
    [0, 1, -1, ROOT_OF_TWO],
]

# ---------------------------------------------------------------------------------- drawing


def scales(random, count):
    return [1] * count if random.random() < 0.6 else random.choices([1, 4, "1/2", "1/9"], k=count)


def given(random, rows):
    """These entries with some scales. Often the columns have norm 1, as a small RIP constant needs."""
    matrix = {
        "kind": "entries",
        "rows": rows,
        "row_scales_squared": scales(random, len(rows)),
        "column_scales_squared": [1] * len(rows[0]),
    }
    squares = np.linalg.norm(floats(matrix), axis=0) ** 2
    units = [spelled(1 / Fraction(square or 1).limit_denominator(100)) for square in squares]
    return matrix | {"column_scales_squared": units if random.random() < 0.4 else scales(random, len(units))}


def table(random, palette, is_wide=False):
    n = random.choice([1, 2, 2, 3, 3, 4, 4, 5])
    count = max(1, n + random.choice([1, 2, 3] if is_wide else [-1, 0, 1, 1, 1, 2, 2, 3]))
    rows = [random.choices(palette, k=count) for _ in range(n)]
    flaw = random.randrange(10)
    if flaw == 0:
        rows[-1] = rows[0][:]
    for row in rows if flaw in (1, 2) else []:
        row[-1] = row[0] if flaw == 1 else 0
    return rows


def entries(random):
    return given(random, table(random, random.choice(PALETTES)))


def graph(random):
    """Edges as columns: short even cycles make the bounds for non-negative entries exact."""
    edges = random.sample(list(combinations(range(5), 2)), random.randint(4, 8))
    return given(random, [[int(x in edge) for edge in edges] for x in range(5)])


def two_bases(random):
    n = random.choice([2, 4, 4])
    rows = [
        [2 * (i == j) for j in range(n)] + [(-1) ** (i & j).bit_count() for j in range(n)] for i in range(n)
    ]
    return given(random, rows)


def simplex(random):
    """The bounds from the coherence are exact for it, and its rows are dependent."""
    count = random.randint(2, 6)
    return given(random, [[count * (i == j) - 1 for j in range(count)] for i in range(count)])


def fourier_entries(random):
    m = random.randint(2, 8)
    frequencies, elements = (random.sample(range(m), random.randint(*each)) for each in ((1, m), (m - 1, m)))
    return given(random, [[turn(m, f * g) for g in elements] for f in frequencies[:4]])


def design(random):
    blocks = random.choice(
        [
            [[0]],
            [[0, 1]],
            [[0, 1, 2]],
            [[0, 1], [1, 2]],
            [[0, 1], [1, 2], [0, 2]],
            [[0], [0, 1], [1]],
            [[0, 1, 2], [0, 3], [1, 3], [2, 3]],
            [[0, 1], [1, 2], [2, 3], [0, 3]],
        ]
    )
    degrees = [sum(x in block for block in blocks) for x in range(max(map(max, blocks)) + 1)]
    spare = random.choice([[0], [1], [0, 1]]) if sum(degrees) < 7 else [0]
    orders = [r + random.choice(spare) for r in degrees]
    points = [
        {"hadamard": h - 1, "rows": random.sample(range(h), r), "columns": h, "scale_squared": scale}
        for r, h, scale in zip(degrees, orders, scales(random, len(degrees)), strict=True)
    ]
    if len(blocks[0]) > 1 and random.random() < 0.3:
        points[0]["columns"] = random.randint(1, orders[0])
    return {
        "kind": "design",
        "blocks": blocks,
        "hadamards": [
            {"root_order": h, "exponents": (np.outer(range(h), range(h)) % h).tolist()} for h in (1, 2, 3)
        ],
        "points": points,
        "row_scales_squared": scales(random, len(blocks)),
        "real_form": sum(orders) <= 5 and random.random() < 0.5,
    }


def characters(random, groups, is_whole=False):
    """A group, frequencies, and a number of columns that meets the conditions of the harmonic kind."""
    moduli = random.choice(groups)
    size, layer = prod(moduli), prod(moduli[:-1])
    columns = size if is_whole or random.random() < 0.6 else random.randint(layer + 1, size)
    allowed = [list(f) for f in product(*map(range, moduli))]
    while True:
        frequencies = random.sample(allowed, random.randint(1, min(columns - is_whole, 5)))
        beginnings = [f[:-1] for f in frequencies]
        if max(map(beginnings.count, beginnings)) <= columns // layer:
            scale = random.choice([1, f"1/{len(frequencies)}"])
            return {"moduli": moduli, "frequencies": frequencies, "columns": columns, "scale_squared": scale}


def harmonic(random, is_whole=False):
    groups = [[2], [4], [5], [6], [7], [8], [2, 2], [2, 3], [3, 2], [4, 2], [2, 2, 2], [3, 3]]
    matrix = characters(random, groups, is_whole)
    rows = matrix["frequencies"]
    is_closed = all([-a % m for a, m in zip(f, matrix["moduli"], strict=True)] in rows for f in rows)
    return {"kind": "harmonic", **matrix, "hartley": is_closed and random.random() < 0.7}


def harmonic_real_form(random):
    matrix = characters(random, [[2], [3], [4], [5], [2, 2]])
    is_odd = matrix["columns"] < prod(matrix["moduli"]) and random.random() < 0.7
    return {"kind": "harmonic_real_form", **matrix, "columns": 2 * matrix["columns"] + is_odd}


def shuffled(random):
    inner = random.choice([design, harmonic, harmonic_real_form])(random)
    return {"kind": "shuffled", "seed": random.getrandbits(64), "matrix": inner}


def sparse(random):
    """The rows of a column are listed in any order. A row times i leaves the rank's bounds open."""
    if is_tight := random.random() < 0.4:
        rows = random.sample([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1j, -1, -1j]], 2)
    else:
        rows = table(random, random.choice([*PALETTES[:5], [0, 1, -1, 1j, 1 + 1j]]), is_wide=True)
        if factor := random.choice([0, 2, -1, 1j]):
            rows[-1] = [x * factor for x in rows[0]]
    core = np.array(rows, dtype=complex)
    supports = [np.flatnonzero(column).tolist() for column in core.T]
    supports = [random.sample(support, len(support)) for support in supports]
    real, imaginary = (
        [part[support, j].astype(int).tolist() for j, support in enumerate(supports)]
        for part in (core.real, core.imag)
    )
    return {
        "kind": "sparse",
        "supports": supports,
        "real": real,
        "imaginary": imaginary if core.imag.any() else None,
        "row_scales_squared": [1, 1] if is_tight else scales(random, len(core)),
        "column_scales_squared": [1] * 4 if is_tight else scales(random, len(supports)),
    }


def gram(random):
    """Of Gaussian integers over 2, with some columns times the root of 2."""
    frame = np.array(table(random, random.choice([*PALETTES[:4], [0, 1, -1, 1j]])), dtype=complex)
    frame[0, 0] = 1
    products, count = frame.conj().T @ frame, frame.shape[1]
    roots = [int(random.random() < 0.2) for _ in range(count)]
    values, positions = [], []
    for (i, j), z in np.ndenumerate(products):
        doubled = 2 if roots[i] and roots[j] else 1
        terms = [[e, f"{int(part) * doubled}/4"] for e, part in enumerate((z.real, z.imag)) if part]
        value = [[roots[i] ^ roots[j], {"order": 4, "terms": terms}]] if terms else []
        values += [value] * (value not in values)
        positions.append(values.index(value))
    return {
        "kind": "gram",
        "rank": rank_of(frame),
        "radicands": [2],
        "values": values,
        "table": np.reshape(positions, (count, count)).tolist(),
    }


def naimark(random):
    """Columns are left out only where any one may be: of an equiangular frame."""
    inner = harmonic(random, is_whole=True)
    if random.random() < 0.3:
        inner |= {"moduli": [7], "frequencies": [[1], [2], [4]], "columns": 7, "hartley": False}
    columns = random.sample(range(inner["columns"]), inner["columns"])
    if inner["frequencies"] == [[1], [2], [4]] and inner["columns"] == 7:
        columns = columns[random.randrange(3) :]
    columns += [inner["columns"]] * (random.random() < 0.3)
    if random.random() < 0.3:
        inner = {"kind": "shuffled", "seed": random.getrandbits(8), "matrix": inner}
    signs = random.choices([1, -1], k=len(columns))
    return {"kind": "naimark", "matrix": inner, "columns": columns, "signs": signs}


def scaled(random):
    inner = random.choice([entries, entries, graph, two_bases])(random)
    factors = [ROOT_OF_TWO] if random.random() < 0.5 else [ROOT_OF_TWO, 1, 9]
    count = len(inner["column_scales_squared"])
    return {"kind": "scaled", "matrix": inner, "factors_squared": random.choices(factors, k=count)}


def algebraic(random):
    """The root of 2 is spelled in two ways, so some zeros and some equal norms are hidden."""
    symbol = {"roots": [{"polynomial": [-2, 0], "low": "7/5", "high": "3/2"}], "value": [0, 0, 1]}
    values = [0, 1, -1, ROOT_OF_TWO, symbol]
    rows = [[values.index(x) for x in row] for row in table(random, PALETTES[-1])]
    spelt = [[k + (k == 3 and random.random() < 0.6) for k in row] for row in rows]
    return {"kind": "algebraic", "values": values, "table": spelt}


def algebraic_design(random):
    """Each Fourier matrix has its first column turned by an angle that is no rational multiple of π."""
    inner = design(random)
    inner |= {
        "real_form": False,
        "row_scales_squared": inner["row_scales_squared"][:1] * len(inner["blocks"]),
    }
    for point in inner["points"]:
        point["columns"] = point["hadamard"] + 1
    phase = {"order": 4, "terms": [[0, "3/5"], [1, "4/5"]]}
    hadamards = [[[turn(h, i * j) if j else phase for j in range(h)] for i in range(h)] for h in (1, 2, 3)]
    choice = [point["hadamard"] for point in inner["points"]]
    return {"kind": "algebraic_design", "matrix": inner, "hadamards": hadamards, "choice": choice}


FAMILIES = [
    entries,
    graph,
    two_bases,
    simplex,
    fourier_entries,
    design,
    harmonic,
    harmonic_real_form,
    shuffled,
    sparse,
    gram,
    naimark,
    scaled,
    algebraic,
]
EVERY_KIND = [*FAMILIES, algebraic_design]  # the last has no searches

# ---------------------------------------------------------------------------------- reading


def value_of(number):
    if not isinstance(number, dict):
        return float(Fraction(number))
    if "roots" in number:  # only as `algebraic` writes it
        return (-number["roots"][0]["polynomial"][0]) ** 0.5
    return sum(value_of(c) * np.exp(2j * np.pi * e / number["order"]) for e, c in number["terms"])


def roots_of(numbers):
    return np.sqrt(np.real([value_of(x) for x in numbers]))


def with_scales(core, matrix):
    rows, columns = (roots_of(matrix[f"{side}_scales_squared"]) for side in ("row", "column"))
    return rows[:, None] * np.array(core) * columns


def real_form_of(array):
    return np.kron(array.real, np.eye(2)) + np.kron(array.imag, [[0, 1], [-1, 0]])


def character_table(matrix, columns):
    moduli = matrix["moduli"]
    digits = [[g // prod(moduli[:k]) % m / m for k, m in enumerate(moduli)] for g in range(columns)]
    angles = 2 * np.pi * np.array(matrix["frequencies"]) @ np.array(digits).T
    return np.exp(1j * angles) * value_of(matrix["scale_squared"]) ** 0.5


def factor_of(products, rank):
    values, vectors = np.linalg.eigh(products.real if abs(products.imag).max() < TOLERANCE else products)
    return (vectors[:, -rank:] * np.sqrt(values[-rank:])).conj().T


def design_floats(matrix, replaced=None):
    parts = []
    for x, point in enumerate(matrix["points"]):
        hadamard = matrix["hadamards"][point["hadamard"]]
        roots = np.exp(2j * np.pi * np.array(hadamard["exponents"]) / hadamard["root_order"])
        if replaced:
            roots = np.array([list(map(value_of, row)) for row in replaced[x]])
        part = np.zeros((len(matrix["blocks"]), point["columns"]), dtype=complex)
        part[[x in block for block in matrix["blocks"]]] = roots[point["rows"], : point["columns"]]
        parts.append(part * value_of(point["scale_squared"]) ** 0.5)
    array = roots_of(matrix["row_scales_squared"])[:, None] * np.hstack(parts)
    return real_form_of(array) if matrix["real_form"] else array


def naimark_floats(matrix):
    inner = floats(matrix["matrix"])
    k, count = inner.shape
    sources = sorted({*range(count), *matrix["columns"]})
    size = len(sources)
    unit, products = inner / np.linalg.norm(inner, axis=0), np.eye(size, dtype=complex)
    products[:count, :count] = (count * np.eye(count) - k * unit.conj().T @ unit) / (count - k)
    return factor_of(products, size - k)[:, list(map(sources.index, matrix["columns"]))] * matrix["signs"]


def floats(matrix):
    """The matrix as docs/format.md defines it."""
    match matrix["kind"]:
        case "entries":
            return with_scales([list(map(value_of, row)) for row in matrix["rows"]], matrix)
        case "sparse":
            core = np.zeros((len(matrix["row_scales_squared"]), len(matrix["supports"])), dtype=complex)
            for j, support in enumerate(matrix["supports"]):
                imaginary = np.array(matrix["imaginary"][j]) if matrix["imaginary"] else 0
                core[support, j] = np.array(matrix["real"][j]) + 1j * imaginary
            return with_scales(core, matrix)
        case "design":
            return design_floats(matrix)
        case "algebraic_design":
            return design_floats(matrix["matrix"], [matrix["hadamards"][k] for k in matrix["choice"]])
        case "algebraic":
            return np.array(list(map(value_of, matrix["values"])))[np.array(matrix["table"])]
        case "harmonic":
            array = character_table(matrix, matrix["columns"])
            return array.real + array.imag if matrix["hartley"] else array
        case "harmonic_real_form":
            count = matrix["columns"]
            return real_form_of((1 + 1j) * character_table(matrix, (count + 1) // 2))[:, :count]
        case "shuffled":
            inner = floats(matrix["matrix"])
            stream = hashlib.shake_256(f"exactcs shuffle {matrix['seed']}".encode()).digest(
                8 * inner.shape[1]
            )
            words = [int.from_bytes(stream[a:b], "little") for a, b in pairwise(range(0, len(stream) + 1, 8))]
            order = sorted(range(len(words)), key=words.__getitem__)
            return inner[:, order] * [1 - 2 * (words[k] % 2) for k in order]
        case "gram":
            roots = list(enumerate(roots_of(matrix["radicands"])))
            values = [
                sum(value_of(c) * prod(root for k, root in roots if mask >> k & 1) for mask, c in value)
                for value in matrix["values"]
            ]
            return factor_of(np.array(values, dtype=complex)[matrix["table"]], matrix["rank"])
        case "naimark":
            return naimark_floats(matrix)
    return floats(matrix["matrix"]) * roots_of(matrix["factors_squared"])


# ---------------------------------------------------------------------------------- brute force


def rank_of(array):
    return int(np.linalg.matrix_rank(array, tol=TOLERANCE))


class Truth:
    def __init__(self, matrix):
        self.array = floats(matrix)
        self.rows, self.columns = self.array.shape
        self.is_real = bool(abs(self.array.imag).max() < TOLERANCE)
        self.gram = self.array.conj().T @ self.array
        self.rank, self.norms = rank_of(self.array), np.linalg.norm(self.array, axis=0)

    @cached_property
    def overlaps(self):
        """None where the coherence is undefined."""
        if self.columns == 1 or self.norms.min() < 1e-6:
            return None
        return (abs(self.gram) / np.outer(self.norms, self.norms))[np.triu_indices(self.columns, 1)]

    @cached_property
    def frame_bound(self):
        values = np.linalg.eigvalsh(self.array @ self.array.conj().T)
        return values[0] if values[0] > TOLERANCE > np.ptp(values) else None

    def supports(self, size):
        return np.array(list(combinations(range(self.columns), size)))

    @cached_property
    def circuits(self):
        """Every null vector of minimal support, shortest first."""
        found = []
        for size in range(1, min(self.rank + 1, self.columns) + 1):
            supports = self.supports(size)
            _, values, vectors = np.linalg.svd(self.array.T[supports].transpose(0, 2, 1))
            for support, singular, null in zip(supports, values, vectors[:, -1].conj(), strict=True):
                if np.count_nonzero(singular > 1e-7) == size - 1 and abs(null).min() > 1e-7:
                    found.append(np.zeros(self.columns, dtype=complex))
                    found[-1][support] = null / null[0] * abs(null[0])
        return found

    @cached_property
    def spark(self):
        return int(np.count_nonzero(self.circuits[0])) if self.circuits else inf

    @staticmethod
    def passed_by(null):
        """The largest t for which any t entries have less than half the ℓ1 norm."""
        sums = np.sort(abs(null))[::-1].cumsum()
        return int(np.count_nonzero(2 * sums < sums[-1] - TOLERANCE))

    @cached_property
    def sparsity(self):
        """Bounds on the recoverable sparsity. For complex signals, minimal null vectors give only one."""
        most = min(map(self.passed_by, self.circuits), default=self.columns)
        return most if self.is_real or self.rank >= self.columns - 1 else 0, most

    def rip(self, order):
        """The constant, with a support and a unit vector on it that attain it."""
        supports = self.supports(order)
        values, vectors = np.linalg.eigh(self.gram[supports[:, :, None], supports[:, None, :]])
        k, side = np.unravel_index(abs(values - 1).argmax(), values.shape)
        return abs(values[k, side] - 1), supports[k].tolist(), vectors[k, :, side]
