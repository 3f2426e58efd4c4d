"""Build Example 11 of Bryant, Colbourn, Horsley and Ó Catháin, and compare its bounds with theirs."""

import exactcs as ec

# The projective plane of order 7, less the eight points of an oval.
design = ec.projective_plane(7).delete_points(ec.oval(7, "singer"))
frame = ec.design_frame(design)

certificate = ec.certify(frame)
certificate.save("example-11.json")
spark, sparsity = certificate.spark, certificate.recoverable_sparsity

for row in [
    ("", "in the paper", "here"),
    ("points", 49, len(design.points)),
    ("block sizes", "[6, 7, 8]", sorted(set(design.block_sizes))),
    ("shape", (57, 392), frame.shape),
    ("real form", (114, 784), frame.realify().shape),
    ("coherence", "", certificate.coherence),
    ("spark", "at most 16", f"{spark.lower} to {spark.upper}"),
    ("recoverable sparsity", "1 to 10", f"{sparsity.lower} to {sparsity.upper}"),
]:
    print("{!s:22}{!s:14}{!s}".format(*row))
print("The checker says:", ec.check("example-11.json").status)
