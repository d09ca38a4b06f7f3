"""Whether L_r falls as a flaw deepens in full solves, as it does in the table. Needs NGSolve.

The pipe is 36 × 0.406 in, with an axial flaw 3 in long inside. L_r goes as 1/k.
"""

import numpy as np

from workbench.fe.plastic_surface import EXPONENTS, loaded_crack
from workbench.fe.resolution import NECK
from workbench.formulas.conventions import PLASTIC_STATIONS_DEG
from workbench.formulas.j_estimates import optimised_k
from workbench.formulas.reference_load import optimised_factor

RM_T, C_T = (36 - 0.406) / 2 / 0.406, 1.5 / 0.406

if __name__ == "__main__":
    print("a/t   k solved   k of the table   J / (α σ_y ε_y t) at the limit load, n = 1 and 10")
    for a_t in (0.4, 0.5, 0.6, 0.7):
        crack = loaded_crack(NECK, "axial", "inside", RM_T, a_t, C_T / a_t)
        h1 = np.max(crack.power_law(EXPONENTS, PLASTIC_STATIONS_DEG), axis=1)
        solved = optimised_k([1, *EXPONENTS], h1)
        tabulated = optimised_factor("axial", "inside", RM_T, a_t, a_t / C_T)
        print(f"{a_t}   {solved:8.3f}   {tabulated:14.3f}   {(a_t * h1[[0, -1]]).round(1)}")
