"""The ℓ1 programs. Several methods propose a signal and a dual vector, and one check decides.

    guess          basis pursuit, first, by entries or by groups
    active_set     real problems of up to 320 rows, and small supports in larger ones
    block_pivots   the real LASSO, on moderate supports
    splitting      groups and total variation; larger supports; complex problems, and any `tol` over 1e-8,
                   from 49 rows
    few_groups     the group and joint LASSO, where columns are cheap
    working_set    small complex problems, small complex supports, `dantzig`, and groups that `splitting` is
                   slow on, such as those whose columns differ much in norm
    highs          real basis pursuit when the rest fail, and `dantzig` with `nonnegative`

With "auto", an exact method finishes the work of `splitting` once that would cost less than its steps have so
far. The choice rests on counts and not on a clock, so it is repeatable.

For total variation, with D the gradient, a dual vector z needs a field p with D*p = A*z and no vector longer
than 1. The check takes the method's own p, corrects it by one Poisson solve so that the equation holds, and
divides z by its greatest length.
"""
