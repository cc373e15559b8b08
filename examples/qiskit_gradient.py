"""The gradient of a Qiskit circuit's expectation value, from as few circuits as ShiftRules can, on any Qiskit sampler.

Run it as it is for a small example on Aer. The variable SHIFTRULES holds the command that starts the tool, if that is
not `shiftrules`.
"""

import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import Parameter
from qiskit.primitives import BaseSamplerV2
from qiskit.quantum_info import SparsePauliOp
from qiskit.transpiler import PassManager

PLAIN_GATES = ["h", "x", "s", "sdg", "rx", "ry", "rz", "p", "cx", "cz", "crx", "cry", "crz", "cp"]


def shiftrules(*arguments: object) -> Any:
    """Runs the tool and returns its JSON. Its notes, warnings and errors go to standard error."""
    command = [*shlex.split(os.environ.get("SHIFTRULES", "shiftrules")), *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def gradient(
    circuit: QuantumCircuit,
    observable: SparsePauliOp,
    values: Sequence[float],
    sampler: BaseSamplerV2,
    shots: int,
    pass_manager: PassManager | None = None,
    folder: str | Path | None = None,
) -> tuple[list[float], list[float]]:
    """Returns the derivatives and their standard errors, in the order of `circuit.parameters`, as `values` is.

    `shots` is the total for all the circuits. A device needs a `pass_manager` that compiles for it. `folder` keeps the
    plan and the counts; by default it is a new temporary one.
    """
    work = Path(folder or tempfile.mkdtemp(prefix="shiftrules-"))
    work.mkdir(parents=True, exist_ok=True)

    # Qiskit's exporter renames some parameters, and can swap those of nested gates. Plain names and gates avoid both.
    names = [f"x{k}" for k in range(circuit.num_parameters)]
    renamed = circuit.assign_parameters([Parameter(name) for name in names])
    plain = transpile(renamed, basis_gates=PLAIN_GATES, optimization_level=0)
    used = {parameter.name for parameter in plain.parameters}
    at = {name: float(value) for name, value in zip(names, values, strict=True) if name in used}
    if not at:
        return [0.0] * len(names), [0.0] * len(names)

    (work / "circuit.qasm").write_text(qasm3.dumps(plain))
    (work / "observable.txt").write_text(str(observable.to_list()))
    (work / "at.json").write_text(json.dumps(at))

    # 1. Save the plan.
    problem = [work / "circuit.qasm", "--observable", work / "observable.txt", "--qubit-order", "right-to-left"]
    shiftrules("grad", *problem, "--at", work / "at.json", "--shots", shots, "--save-plan", work / "plan")
    entries = json.loads((work / "plan" / "plan.json").read_text())["circuits"]

    # 2. Run its circuits.
    circuits = [qasm2.load(work / "plan" / entry["file"]) for entry in entries]
    circuits = pass_manager.run(circuits) if pass_manager else circuits
    jobs = [(own, None, entry["shots"]) for own, entry in zip(circuits, entries)]
    results = sampler.run(jobs).result() if jobs else []
    counts = {entry["file"]: result.data.c.get_counts() for entry, result in zip(entries, results)}
    (work / "counts.json").write_text(json.dumps(counts))

    # 3. Combine their counts.
    result = shiftrules("combine", work / "plan", "--counts", work / "counts.json", "--bit-order", "right-to-left")
    derivatives = dict(zip(result["parameters"], result["gradient"]))
    errors = dict(zip(result["parameters"], result["standardError"]))
    return [derivatives.get(name, 0.0) for name in names], [errors.get(name, 0.0) for name in names]


if __name__ == "__main__":
    from qiskit.circuit.library import efficient_su2
    from qiskit_aer.primitives import SamplerV2

    ansatz = efficient_su2(3, reps=1)
    energy = SparsePauliOp.from_list([("ZZI", 1.0), ("IZZ", 1.0), ("IIX", 0.5)])
    point = [0.1 * (k + 1) for k in range(ansatz.num_parameters)]
    for parameter, slope, error in zip(ansatz.parameters, *gradient(ansatz, energy, point, SamplerV2(), 200_000)):
        print(f"{parameter.name:>6} {slope:+.4f} +- {error:.4f}")
