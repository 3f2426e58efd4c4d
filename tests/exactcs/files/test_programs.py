"""Text as other programs write it. Each file is read as they would read it, or is refused."""

import numpy as np
import pytest
import sympy
from sympy import I, Matrix, Rational, exp, pi, sqrt

import exactcs as ec
from exactcs._files.matrices import read_signal
from exactcs._files.plans import read_plan
from exactcs._files.results import read_results

M = Matrix([[1, 0, 1], [0, 1, 1]])
C = Matrix([[1, 0, 1 + I], [0, 1, 1 - I]])
W = exp(2 * pi * I / 3)
ROOTS = Matrix([[1, 0, W], [0, 1, W**2]])
ROWS = "1 0 1\n0 1 1\n"


def name_of(value):
    return ascii(value[:40]) if isinstance(value, str) else ""


def assert_equal(frame, expected):
    assert frame.shape == expected.shape
    assert all(abs(x) < 1e-40 for x in (frame.to_sympy() - expected).evalf(60))


def octave(kind, rest, name="A"):
    return f"# Created by Octave 7.3.0\n# name: {name}\n# type: {kind}\n{rest}\n\n"


SIZE = "# rows: 2\n# columns: 3\n"
PLAIN = [
    # R
    "V1 V2 V3\n1 1 0 1\n2 0 1 1\n",
    '"V1"\t"V2"\t"V3"\n"3"\t1\t0\t1\n"7"\t0\t1\t1\n',
    '"V1","V2","V3"\n"1",1,0,1\n"2",0,1,1\n',
    '"age" "net weight" "dose"\n"1" 1 0 1\n"2" 0 1 1\n',
    '"1" 1 0 1\n"2" 0 1 1\n',
    '"","V1","V2","V3"\n"4",TRUE,FALSE,TRUE\n"9",FALSE,TRUE,TRUE\n',
    '"V1","V2","V3"\n1,0,1\n0,1,1\n',
    "  age weight dose\n1   1      0    1\n2   0      1    1\n",
    "  x y z\na 1 0 1\nb 0 1 1\n",
    "     x y z\n[1,] 1 0 1\n[2,] 0 1 1\n",
    "> M\n  [,1] [,2] [,3]\na    1    0    1\nb    0    1    1\n",
    "     [,1] [,2]\n[1,]    1    0\n[2,]    0    1\n     [,3]\n[1,]    1\n[2,]    1\n",
    "  V1 V2\n1  1  0\n2  0  1\n  V3\n1  1\n2  1\n",
    "   \n    1 2 3\n  1 1 0 1\n  2 0 1 1\n",
    'structure(c(1, 0, 0, 1, 1, 1), dim = 2:3, dimnames = list(c("a", \n"b"), c("x", "y", "z")))',
    "structure(c(1L, 0L, 0L, 1L, \n1L, 1L), .Dim = c(2L, 3L))",
    "M <- matrix(c(1, 0, 0, 1, 1, 1), 2)",
    "M <- matrix(data = c(1, 0, 0, 1, 1, 1), nrow = 2)",
    "M <- matrix(c(1, 0, 1,\n 0, 1, 1), ncol = 3, byrow = TRUE)",
    "M <- t(cbind(c(1, 0, 1), c(0, 1, 1)))",
    # pandas and NumPy
    "   0  1  2\n0  1  0  1\n1  0  1  1\n",
    "   0  1  2\n4  1  0  1\n7  0  1  1\n",
    "      x  y  z\npool         \n0     1  0  1\n1     0  1  1\n",
    "   a  b  \\\n0  1  0   \n1  0  1   \n\n   c  \n0  1  \n1  1  \n",
    ",a,b,c\n5,1,0,1\n2,0,1,1\n",
    "|    |   x |   y |   z |\n|---:|----:|----:|----:|\n"
    "|  0 |   1 |   0 |   1 |\n|  1 |   0 |   1 |   1 |\n",
    "# id,a,b,c\n1,1,0,1\n2,0,1,1\n",
    "array([[1., 0., 1.],\n       [0., 1., 1.]], dtype=float32)",
    "[[1 0\n  1]\n [0 1\n  1]]",
    "[[ True False  True]\n [False  True  True]]",
    "[[np.float64(1.0), np.int64(0), 1], [Fraction(0, 1), 1, 1]]",
    "import numpy as np\nA = np.array([[1, 0], [0, 1], [1, 1]]).T  # by columns\nprint(A)\n",
    "tensor([[1., 0., 1.],\n        [0., 1., 1.]], dtype=torch.float64)",
    '{"name": "M [2x3]", "A": [[1, 0, 1], [0, 1, 1]]}',
    '[["a", "b", "c"], [1, 0, 1], ["0", "1", "1"]]',
    "((1, 0, 1), (0, 1, 1))",
    # MATLAB and Octave
    "% pools\nclear; clc\nn = 3;\nA = [1 0 ... more\n 1 % first\n     0, 1, 1];\ndisp(A)\n",
    "function A = pools()\nA = [1 0; 0 1; 1 1].';\nend\n",
    "[[1 0 1]; [0 1 1]]",
    "A = [1 0 1; 0 1 1];\nsave('A.mat', 'A')\nsize(A)",
    "[1 0 1] [0 1 1]",
    "int8([1 0 1;0 1 1])",
    "[true false true;false true true]",
    ">> A\n\nA =\n\n  2×3 logical array\n\n   1   0   1\n   0   1   1\n",
    "A =\n\n Columns 1 and 2:\n\n   1   0\n   0   1\n\n Column 3:\n\n   1\n   1\n",
    "  Columns 1 through 2\n\n   1   0\n   0   1\n\n  Column 3\n\n   1\n   1\n",
    "A =\n \n[1, 0, 1]\n[0, 1, 1]\n",
    octave("int8 matrix", "# ndims: 2\n 2 3\n 1\n 0\n 0\n 1\n 1\n 1"),
    octave("global bool matrix", SIZE + ROWS),
    octave("sparse bool matrix", f"# nnz: 4\n{SIZE}1 1 1\n2 2 1\n1 3 1\n2 3 1"),
    octave("string", "# elements: 1\n# length: 3\n1 2", "t")
    + octave("scalar", "3", "n")
    + octave("matrix", SIZE + ROWS),
    octave("scalar struct", "# ndims: 2\n 1 1\n# length: 1", "s") + octave("matrix", SIZE + ROWS),
    # Julia
    "2×3 Matrix{Int64}:\n 1  0  1\n 0  1  1\n",
    "julia> A'\n2×3 adjoint(::Matrix{Rational{Int64}}) "
    "with eltype Rational{Int64}:\n 1//1  0//1  1\n 0  1  1\n",
    "2×3 SparseMatrixCSC{Int64, Int64} with 4 stored entries:\n 1  ⋅  1\n ⋅  1  1\n",
    "Bool[1 0 1; 0 1 1]",
    "Rational{Int64}[1//1 0 1; 0 1 1]",
    # Algebra systems
    "A := \n[ [ 1, 0, 1 ], \n  [ 0, 1, 00\\\n1 ] ];",
    "gap> TransposedMat([[1,0],[0,1],[1,1]]);",
    "return [ [ 1, 0, 1 ], [ 0, 1, 1 ] ];",
    "[1 0 1]\n[0 1 1]\n",
    "%1 = \n[1 0 1]\n\n[0 1 1]\n\n",
    "%2 = [1, 0; 0, 1; 1, 1]~",
    "A := Matrix(Integers(), 2, 3, [1, 0, 1,\n 0, 1, 1]);",
    "matrix(QQ, [[1, 0], [0, 1], [1, 1]]).transpose()",
    "A := Matrix([[1, 0, 1], [0, 1, 1]], storage = rectangular):",
    "(* by columns *)\nA = Transpose[{{1, 0}, {0, 1}, {1, 1}}];",
    "Out[3]= {{1, 0}, {0, 1}, {1, 1}} // Transpose",
    "⎡1  0  1⎤\n⎢       ⎥\n⎣0  1  1⎦\n",
    # LaTeX
    "The matrix is\n\\[ A = \\begin{pmatrix}\n1 & 0 & 1 \\\\\n0 & 1 & 1 \\\\\n\\end{pmatrix}. \\]",
    r"$\left(\begin{array}{cc} 1 & 0 \\[2pt] 0 & 1 \\ 1 & 1 \end{array}\right)^{\top}$",
    "\\pmatrix{\n 1&0&1\\cr\n 0&1&1\\cr\n }",
    "\\begin{tabular}{lrrr}\n\\toprule\n & x & y & z \\\\\n\\midrule\n0 & 1 & 0 & 1 \\\\\n"
    "1 & 0 & 1 & 1 \\\\\n"
    "\\bottomrule\n\\end{tabular}\n",
    # Spreadsheets
    "#,a,b,c\n1,1,0,1\n2,0,1,1\n",
    "Pool,101,102,107\nPool #1,1,0,1\nPool #2,0,1,1\n",
    "pool;mass (g);area (m^2);x[1]\nA-1;1;0;1\nA-2;0;1;1\n",
    "i,j,k\n1,0,1\n0,1,1\n",
    ",,a,b,c\nx,1,1,0,1\nx,2,0,1,1\n",
    ",Unnamed: 0,a,b,c\n0,0,1,0,1\n1,1,0,1,1\n",
    "H,1,0,1\nI,0,1,1\n",
    "Sensing matrix\n1 0 1\n0 1 1\nend of file\n",
    "m = 2\nn = 3\n" + ROWS,
    "z0,z1,z2\n1,0,1\n0,1,1\ndone\n",
    "s-1,1,0,1\ns-2,0,1,1\n",
    "Table 1. Results (mV)\n[[1, 0, 1], [0, 1, 1]]\n",
    "r1 101\nr2 011\n",
    "% by another program\n%MatrixMarket matrix coordinate pattern general\n2 3 4\n1 1\n2 2\n1 3\n2 3\n",
]


@pytest.mark.parametrize("content", PLAIN, ids=name_of)
def test_one_matrix_as_many_programs_write_it(saved, content):
    assert ec.read_matrix(saved(content)).to_sympy() == M


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("A = [1 0 1+1i; 0 1 1 - 1i]';", C.H),
        ("A = [1 0 1+1i; 0 1 1 - 1i].';", C.T),
        ("A = 1i*[1 0 1+1i; 0 1 1-1i]'/2;", I * C.H / 2),
        ("[1 -1 - 2i, +3 -2j]", Matrix([[1, -1 - 2 * I, 3, -2 * I]])),
        ("[[1. +0.5j 0.5-1.j ]\n [2. -1.j  1. +0.j ]]", Matrix([[2 + I, 1 - 2 * I], [4 - 2 * I, 2]]) / 2),
        ("C =\n\n   1 + 0i   0 + 0i   1 + 1i\n   0 + 0i   1 + 0i   1 - 1i\n", C),
        ("   1.0 + 0.0i   0.0 + 0.0i   1.0 + 1.0i\n   0.0 + 0.0i   1.0 + 0.0i   1.0 - 1.0i\n", C),
        ("ComplexF64[1.0 + 0.0im 0.0 + 0.0im 1.0 + 1.0im; 0.0 + 0.0im 1.0 + 0.0im 1.0 - 1.0im]", C),
        ("     [,1]  [,2]\n[1,] 1+ 1i 0-10i\n", Matrix([[1 + I, -10 * I]])),
        (
            octave("sparse complex matrix", f"# nnz: 2\n{SIZE}1 1 (0.1,0)\n2 3 (1,-1)"),
            Matrix([["1/10", 0, 0], [0, 0, 1 - I]]),
        ),
        (octave("permutation matrix", "# size: 3\n# orient: c\n2\n3\n1"), sympy.eye(3)[:, [1, 2, 0]]),
        (octave("permutation matrix", "# size: 3\n# orient: r\n2\n3\n1"), sympy.eye(3)[[1, 2, 0], :]),
        (octave("diagonal matrix", SIZE + "4\n5"), Matrix([[4, 0, 0], [0, 5, 0]])),
        ("   1.0e+03 *\n\n  Columns 1 through 2\n\n 1 0\n 0 1\n\n  Column 3\n\n 1\n 1\n", 1000 * M),
        ("A = 1/sqrt(2) * [1 0 1; 0 1 1];", M / sqrt(2)),
        ("A = -[1 0 1; 0 1 1] ./ 2^2 * 3;", -3 * M / 4),
        ("A := [[1,0,1],[0,1,1]]\n  / Sqrt(2);;", M / sqrt(2)),
        ("1/2 {{1, 0, 1}, {0, 1, 1}}", M / 2),
        (
            "{{2 Sqrt[3], 1/2 (1 + I), 1.5*^-3, 0.25`20.}}",
            Matrix([[2 * sqrt(3), (1 + I) / 2, "3/2000", "1/4"]]),
        ),
        ("{{1, 0, (-1)^(2/3)}, {0, 1, E^((-2*I)/3*Pi)}}", ROOTS),
        ("Sqrt[2],0\n1,Exp[I*Pi]\n", Matrix([[sqrt(2), 0], [1, -1]])),
        ("n = 3; t = 2*pi/n;\nw = exp(1i*t);\nA = [1 0 w; 0 1 w^2];", ROOTS),
        ("i = 5; A = [i 2i];", Matrix([[5, 2 * I]])),
        ("[         1          0      zeta3]\n[         0          1 -zeta3 - 1]\n", ROOTS),
        ("K<z> := CyclotomicField(3);\nA := Matrix(K, 2, 3, [1, 0, z, 0, 1, -z - 1]);", ROOTS),
        ("1 0 ζ₃\n0 1 ζ₃²\n", ROOTS),
        ("zeta3 1\nzeta5 0\n", Matrix([[W, 1], [exp(2 * pi * I / 5), 0]])),
        ("1 0\n-E(3) E(3)^2\n", Matrix([[1, 0], [-W, W**2]])),
        ("sqrt(2),sqrt(3)\n3,4\n", Matrix([[sqrt(2), sqrt(3)], [3, 4]])),
        ("i 1\n-i 1\n", Matrix([[I, 1], [-I, 1]])),
        ("[1.0 E-3 0.E-38]\n[2 1 + I]\n", Matrix([["1/1000", 0], [2, 1 + I]])),
        ("[ [ 1 .. 3 ], [ 6, 4 .. 2 ] ]", Matrix([[1, 2, 3], [6, 4, 2]])),
        ("A = \\frac12\n\\begin{bmatrix} 1 & 0 & 1 \\\\ 0 & 1 & 1 \\end{bmatrix}", M / 2),
        (
            r"\frac{1}{\sqrt{2}}\begin{pmatrix} 1 & 0 & e^{2\pi i/3} \\ 0 & 1 & \zeta_{3}^{2} \end{pmatrix}",
            ROOTS / sqrt(2),
        ),
        ("r1,1,2,3\nr2,4,5,6\n", Matrix([[1, 2, 3], [4, 5, 6]])),
        ("a,b,c\n1,0,1\n2,1,1\n", Matrix([[1, 0, 1], [2, 1, 1]])),
        ("My matrix\n0 1 1\n1 0 1\n", Matrix([[0, 1, 1], [1, 0, 1]])),
        ("+ 0 -\n- + +\n", Matrix([[1, 0, -1], [-1, 1, 1]])),
        ("1 1 1\n\n1 2 3\n\n1 4 9\n", Matrix([[1, 1, 1], [1, 2, 3], [1, 4, 9]])),
    ],
    ids=name_of,
)
def test_entries_factors_and_transposes(saved, content, expected):
    assert_equal(ec.read_matrix(saved(content)), expected)


@pytest.mark.parametrize(
    "printer", [str, sympy.latex, sympy.mathematica_code, sympy.maple_code, sympy.octave_code]
)
def test_sympys_printers(saved, printer):
    matrix = Matrix(
        [[1, sqrt(2) / 2, exp(2 * pi * I / 7)], [-sympy.cos(pi / 7), Rational(-1, 3), I * (1 + sqrt(5)) / 2]]
    )
    assert_equal(ec.read_matrix(saved(printer(matrix))), matrix)


@pytest.mark.parametrize("printer", [str, repr])
@pytest.mark.parametrize("unit", [0, 1j])
def test_numpys_printers(saved, printer, unit):
    real, imaginary = np.random.default_rng(0).integers(-99, 99, size=(2, 3, 25)) / 8
    assert np.array_equal(ec.read_matrix(saved(printer(a := real + unit * imaginary))).to_numpy(), a)
    assert np.array_equal(read_results(saved(printer(a[0]))).entries, a[0])
    with pytest.raises(ec.ExactCSError, match="left out"):
        ec.read_matrix(saved(printer(np.ones((40, 40)) + unit)))


@pytest.mark.parametrize(
    ("content", "question", "options"),
    [
        ("A = [1 0 1; 0 1 1];\nB = A';", "variable=", {"variable": "A"}),
        ("x = randn(3, 1);\nA = [1 0 1; 0 1 1]; y = A*x;", "variable=", {"variable": "A"}),
        ('{"scale": 0.5, "A": [[1, 0, 1], [0, 1, 1]]}', "variable=", {"variable": "A"}),
        ("rec(im := [[0,0,0],[1,1,1]], re := [[1,0,1],[0,1,1]])", "variable=", {"variable": "re"}),
        (f"A =\n\n{ROWS}\ny =\n\n 1 2 3\n", "variable=", {"variable": "A"}),
        ("A = [1 1 1];\nA = [1 0 1; 0 1 1];", "index=", {"index": 1}),
        ("[1 1; 1 0]\n[1 0 1; 0 1 1]", "index=", {"index": 1}),
        ("{[1 1\n1 0], [1 0 1\n0 1 1]}", "index=", {"index": 1}),
        ("[[[1 1 1]\n  [1 1 0]]\n\n [[1 0 1]\n  [0 1 1]]]", "index=", {"index": 1}),
        (f"Matrix 1\n1 1\n1 0\nMatrix 2\n{ROWS}", "index=", {"index": 1}),
        (f"T(:,:,1) =\n\n1 1 1\n1 1 0\n\nT(:,:,2) =\n\n{ROWS}", "index=", {"index": 1}),
        (
            ", , 1\n\n     [,1]\n[1,]    5\n\n, , 2\n\n     [,1] [,2] [,3]\n[1,] 1 0 1\n[2,] 0 1 1\n",
            "index=",
            {"index": 1},
        ),
        (octave("matrix", "# ndims: 3\n 2 3 2\n" + "7\n" * 6 + "1\n0\n0\n1\n1\n1"), "index=", {"index": 1}),
        ("[[[1,0],[0,0],[1,0]],[[0,0],[1,0],[1,0]]]", "complex_pairs=", {"complex_pairs": True}),
        ("pool,s1,s2,s3\n101,1,0,1\n205,0,1,1\n", "row_labels=", {"row_labels": True}),
        ("test,Ann,Bo,Cy\n1,1,0,1\n2,0,1,1\n", "row_labels=", {"row_labels": True}),
        ("pool,1,2,3\n1,1,0,1\n2,0,1,1\n", "row_labels=", {"row_labels": True}),
        ("h,i,j\n1,0,1\n0,1,1\n", "header=", {"header": True}),
        ("age weight dose\n1 1 0 1\n2 0 1 1\n", "row_labels=", {"row_labels": True}),
        ("w 1 0 1\nw2 0 1 1\n", "row_labels=", {"row_labels": True}),
        ("gene,1,2,3\nA,1,0,1\nB,0,1,1\n", "header=", {"header": True}),
        ("Run 4\n0,1,2\n1,0,1\n0,1,1\n", "header=", {"header": True}),
        ("w w w\n" + ROWS, "header=", {"header": True}),
        ("a,b,c\n-,kg,%\n1,0,1\n0,1,1\n", "header=", {"header": True}),
        ("2 3\n" + ROWS, "header=", {"header": True}),
        ("2024-01-01,1,0,1\n2024-01-02,0,1,1\n", "label_columns=", {"label_columns": 1}),
    ],
    ids=name_of,
)
def test_a_question_names_the_option_that_settles_it(saved, content, question, options):
    with pytest.raises(ec.ExactCSError, match=question):
        ec.read_matrix(saved(content))
    assert ec.read_matrix(saved(content), **options).to_sympy() == M
    assert np.array_equal(read_plan(saved(content), **options).entries, np.array(M, dtype=float))


@pytest.mark.parametrize(
    "content",
    [
        "[1; 2]",
        "%%MatrixMarket matrix array real general\n2 1\n1\n2\n",
        octave("matrix", "# rows: 2\n# columns: 1\n1\n2"),
    ],
    ids=name_of,
)
def test_a_column_whose_shape_is_stated_is_no_packing(saved, content):
    assert ec.read_matrix(saved(content)).to_sympy() == Matrix([1, 2])


def test_the_other_answers(saved):
    for blocks in ("[1 1 1]\n[1 1 0]\n\n[1 0 1]\n[0 1 1]\n", f"# slice 0\n1 1 1\n1 1 0\n# slice 1\n{ROWS}"):
        assert ec.read_matrix(saved(blocks)).shape == (4, 3)
        assert ec.read_matrix(saved(blocks), index=1).to_sympy() == M
    for options in ({}, {"header": True}):
        assert ec.read_matrix(saved("x^2,x*y,y^2\n1,0,1\n0,1,1\n"), **options).to_sympy() == M
    assert ec.read_matrix(saved(f"{ROWS}\n{ROWS}"), shape=(4, 3)).to_sympy() == M.col_join(M)
    assert ec.read_matrix(saved("pool,a,b\n1,0,1\n2,1,1\n"), row_labels=False).shape == (2, 3)
    assert ec.read_matrix(saved("gene,1,2,3\nA,1,0,1\n"), header=False).shape == (2, 3)
    assert ec.read_matrix(saved("1 0 0 0 1 1\n0 0 1 0 1 -1\n"), complex_pairs=True).to_sympy() == C
    assert ec.read_matrix(saved("1\n2\n3\n"), transpose=True).shape == (1, 3)
    for options in (
        {"index": 1},
        {"index": -1},
        {"variable": "B"},
        {"complex_pairs": True},
        {"row_labels": "x"},
    ):
        with pytest.raises(ec.ExactCSError, match=next(iter(options))):
            ec.read_matrix(saved("A = [1 0 1; 0 1 1]"), **options)


@pytest.mark.parametrize(
    "start", ["I = [1 0; 0 1]; A = [I I]", "I = eye(2); A = [I I]", "E = [5 6]; A = [E(2) 1]"]
)
def test_a_name_that_is_taken_is_no_constant(saved, start):
    with pytest.raises(ec.ExactCSError, match="not defined"):
        ec.read_matrix(saved(start), variable="A")


A = "A = [1 0 1; 0 1 1]"


@pytest.mark.parametrize(
    "content",
    [
        *(
            A + after
            for after in [" + 1;", "^2", "/2 + 1", "/2'", " * [1; 2; 3]", "(:, 1:2)", " % 2", " // 2", " > 0"]
        ),
        *(
            A + after
            for after in [";\nA(1, 2) = 5;", ";\nA = A';", ";\nA /= 2", ";\nA = 2*A;", "\nA.sort()", "\nA'"]
        ),
        *(
            A + after
            for after in ["\nnormalize!(A)", "\n1 1 1", "\nA[0][1] = 5", "\nA(:, 2) = [];", "\ndivided by 2"]
        ),
        "for k = 1:2\n A = [k 1; 0 1];\nend",
        "A = 1 - [1 0 1; 0 1 1]",
        "A = 1 + 2*[1 0 1; 0 1 1]",
        "A = 2 ./ [1 1; 1 2]",
        "A = c * [1 0 1; 0 1 1]",
        "A = normc([1 0 1; 0 1 1])",
        "A = sparse([1 2], [1 2], [1 1])",
        "A = [[1 0] [0 1]; [1 1] [0 0]]",
        "A = [[1 0]' [0 1]']",
        "A = [eye(2) [1; 1]]",
        "A = [1:3; 4:6]",
        "A = [1/2i 1]",
        "A = uint8([1 -1; 0 1])",
        "np.array([[0.5, 1], [1, 0]], dtype=int)",
        "[[1]*3, [2]*3]",
        "np.array([1, 0, 1, 0, 1, 1]).reshape(2, 3)",
        "Table 1. Results [mV]\n[[1, 0, 1], [0, 1, 1]]\n",
        "  x y\na 1 0\nb 0 1\n  x y\na 1 1\nb 1 0\n",
        "⎡1  0⎤\n⎢    ⎥\n⎣0  1⎦\n⎡1  1⎤\n⎢    ⎥\n⎣1  0⎦\n",
        "A = [1 0; 0 1];\ndisp(A), A = inv(A)",
        "[[1, 0], , [0, 1]]",
        "[[w, 1, 0], [z, 0, 1]]",
        "Matrix(GF(2), [[1, 0, 1], [0, 1, 1]])",
        "Matrix(K, 2, 3, [1, 0, 1, 0, 1, 1])",
        "Matrix(QQ, 2, [1, 0, 1, 0, 1, 1])",
        "Matrix(3, 3, [[1, 0, 1], [0, 1, 1]])",
        "Matrix([[1, 0], [0, 1]], scan = columns)",
        "[[1, 0], [0, 1]] * Z(2)",
        "[Mod(1, 2), 1; 0, 1]",
        "%YAML:1.0\nrows: 2\ncols: 3\ndata: [ 1, 0, 1, 0, 1, 1 ]\n",
        "2×3 Matrix{Mod{2}}:\n" + ROWS,
        "3×3 Matrix{Int64}:\n" + ROWS,
        "2×30 Matrix{Int64}:\n 1  0  …  1\n 0  1     1\n",
        "  Columns 1 through 3\n\n" + ROWS + "\n  Columns 7 through 9\n\n" + ROWS,
        "   (1,1)        1\n   (2,2)        1\n",
        '     [,1] [,2]\n[1,]    1    0\n [ reached getOption("max.print") -- omitted 1 row ]\n',
        "     [,1] [,2]\n[1,]    1    0\n[3,]    0    1\n",
        "     0    1   ...   29\n0  1.0  1.0  ...  1.0\n1  1.0  1.0  ...  1.0\n",
        "⎡√2   ⎤\n⎢──  1⎥\n⎣2    ⎦\n",
        r"\begin{pmatrix} 1 & \omega \\ 1 & 1 \end{pmatrix}",
        r"\begin{pmatrix} 1 & 0 \\ 1 & 1 \end{pmatrix}^{-1}",
        r"\begin{pmatrix} 1\frac{1}{2} & 0 \end{pmatrix}",
        r"\begin{pmatrix} 0,5 & 0 \end{pmatrix}",
        r"\begin{vmatrix} 1 & 0 \\ 1 & 1 \end{vmatrix}",
        r"\begin{pmatrix} 1 & 0 \\ 1 & 1",
        octave("matrix", SIZE + "1 0 1"),
        octave("sparse matrix", f"# nnz: 2\n{SIZE}1 1 1"),
        octave("double_range", "# base, limit, increment\n1 4 1"),
        *(
            ROWS + last
            for last in ["w w w", "a b c", "w", "w 1", "-w -w -w", "NA NA NA", "#N/A #N/A #N/A", "* 1/2"]
        ),
        *(
            ROWS + last
            for last in [
                "scale = 0.5",
                "all multiplied by 1/sqrt(2)",
                "y = 1 2 3",
                "x 1e-3",
                "Z(2) Z(2) Z(2)",
            ]
        ),
        *(
            first + "\n" + ROWS
            for first in ["1/sqrt(2) *", "A = 1/sqrt(2) *", "Scale factor: 0.001", "w^2 w 1"]
        ),
        "r1,1,0,1\nr2,0,1,1\nr3,1\n",
        "first,1,0,1\nsecond,0,1,1\nthird,yes,no,yes\n",
        "w 1 0\nw 0 1\n",
        "w^2 1 0\nw+1 0 1\n",
        "a 1 0\n-a 0 1\n",
        "1,0,1\n0,1,1\n#####,#####,#####\n",
        "row,col,value\n1,1,1\n2,2,1\n1,3,1\n",
        "2 3 4\n1 1 1\n2 2 1\n1 3 1\n2 3 1\n",
        "3 2\n1 0\n0 1\n1 1\n",
        "1,2,3,4\n1,0,1,0\n0,1,1,0\n",
        "1,1,0\n2,0,1\n3,1,1\n4,0,1\n",
        "a,b\n0,0,1,0\n0,1,0,1\n",
        "1001 0101\n0110 0011\n",
        "1 2024-01-02\n",
        "A := [[1, 2], [3, 4]]\nmod 2;",
        "A = np.array([[1, 2], [3, 4]])\n.T",
        "[[1, 2] [3, 4] [5, 6]]",
        "[1; 2;; 3; 4]",
        "0 1\n0.5 0.25\n1.5 0.75\n",
        "T F T\n1 0 1\n",
        "im,i,im,Remarks\n1,0,1,checked\n0,1,1,checked\n",
        "1,0\n0,1\nyes,no\n",
        "w 1 0\nwb 0 1\n",
        "pool,a,b\nA,1,0\nB,1,1\nTotal,2,1\n",
        "a,b,Sum\n1,0,1\n1,1,2\n",
        "a,b,c\n1,0,\n0,1,\n",
        "n/a,2,3\n1,0,1\n",
        "1.0 +2.0i 3.0 -1.0i\n",
        "1.0e-03 *\n\n1 0\n0 1\n\n1 1\n1 0\n",
        r"\begin{pmatrix} I & J \\ J & -I \end{pmatrix}",
        "1,(5)\n2,3\n",
        "1.0-100 2\n",
        "1,50%\n2,3\n",
        "<table><tr><td>1</td></tr></table>",
    ],
    ids=name_of,
)
def test_what_is_not_understood_is_refused(saved, content):
    with pytest.raises(ec.ExactCSError, match=r"input\.txt: "):
        ec.read_matrix(saved(content))


@pytest.mark.parametrize(
    "content",
    [
        '"x"\n"1" 0.5\n"2" 0\n"3" -2\n',
        " [1] 0.5 0.0\n [3] -2\n",
        "c(0.5, 0,\n-2)",
        ",0\n0,0.5\n1,0\n2,-2\n",
        "0    0.5\n1    0.0\n2   -2.0\ndtype: float64\n",
        "pool,result\n1,0.5\n2,0\n3,-2\n",
        "y = [1 0 -4]'/2;",
        "[\n  0.5,\n  0,\n  -2\n]",
        "y =\n\n   1.0e+02 *\n\n    0.0050\n         0\n   -0.0200\n",
        "3-element Vector{Float64}:\n  0.5\n  0.0\n -2.0\n",
        "cos(pi/3)\n0\n\n2*I^2\n",
        octave("sparse matrix", "# nnz: 2\n# rows: 3\n# columns: 1\n1 1 0.5\n3 1 -2"),
    ],
    ids=name_of,
)
def test_vectors(saved, content):
    assert read_results(saved(content)).entries.tolist() == [0.5, 0, -2]
    assert list(map(float, read_signal(saved(content)).values())) == [0.5, 0, -2]


@pytest.mark.parametrize(
    "content",
    [
        "1\n2\nNA\n",
        'y\n1\n""\n2\n',
        "y\nabout 1\n2\n3\n",
        "1\n2\nw\n",
        "x = [1 2];\ny = [3 4];",
        "[1 2\n3 4]",
        "[[1 2], [3 4]]",
    ],
)
def test_what_is_not_one_vector_is_refused(saved, content):
    with pytest.raises(ec.ExactCSError):
        read_results(saved(content))
