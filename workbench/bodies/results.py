"""The results of `eval` that every plate and pipe gives."""

from workbench.core.arrays import Array
from workbench.formulas.j_estimates import elastic_J, reference_stress_curve
from workbench.materials.laws import RambergOsgood
from workbench.model.body import Body, Evaluation
from workbench.model.loading import Loading
from workbench.model.material import Material


def evaluation(body: Body, K: Array, loading: Loading, material: Material) -> Evaluation:
    """From K along the front."""
    greatest, stress = K[0] if len(K) == 1 else K.max(axis=0), body.reference(loading).stress
    found = Evaluation({"K": greatest, "reference_stress": stress}, findings=body.cautions(loading))
    if material.sigma_y is not None:
        found.add(Lr=stress / material.sigma_y)
    if material.E is not None:
        found.add(J_elastic=elastic_J(greatest, material.E, material.nu))
    if (metal := material.hardening) is not None:
        curve = reference_stress_curve(found.numbers["Lr"], RambergOsgood(metal.alpha, metal.n))
        J = found.numbers["J_elastic"] / curve**2
        found.add(Kr_curve=curve, J=J, J_plastic=J - found.numbers["J_elastic"])
    return found
