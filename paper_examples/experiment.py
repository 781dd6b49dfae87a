"""Section 5: random rank-two 4x4 partial isometries, exactly and by the paper's own procedure.

The paper tests 100,000. Give that number as the argument to do the same; the default is 200.
"""

import sys

from checking import confirm

from exactsym import search

if __name__ == "__main__":
    trials = int(sys.argv[1]) if sys.argv[1:] else 200
    exact = search("partial-isometry", size=4, rank=2, trials=trials, seed=1)
    confirm(f"Cayley transforms, exactly: {exact}", exact.yes == trials)
    floating = search("partial-isometry", size=4, rank=2, trials=trials, seed=1, numerical=True)
    confirm(f"exponentials and Theorem 1, in mpmath: {floating}", floating.yes and not floating.no)
    larger = search("partial-isometry", size=5, rank=3, trials=20, seed=1)
    confirm(f"rank three at size 5 has counterexamples: {larger}", larger.no > 0)
