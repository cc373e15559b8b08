"""Runs saved plans on real Qiskit Aer and Cirq, and holds the combined results to exact values.

The variable SHIFTRULES holds the command that starts the tool.
"""

import json
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cirq
import numpy as np
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import QAOAAnsatz, efficient_su2
from qiskit.quantum_info import SparsePauliOp, Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2

ROOT = Path(__file__).resolve().parent.parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(ROOT / "examples"))
from qiskit_gradient import gradient, shiftrules  # noqa: E402

H2 = ROOT / "examples" / "h2.json"
REFERENCE = ROOT / "Host.Tests" / "Reference"
ALLOWED_ERRORS = 5

# Takes a circuit's file, its entry in plan.json and a seed, and gives its counts.
Toolkit = Callable[[Path, Any, int], dict[Any, int]]


def on_aer(file: Path, entry: Any, seed: int) -> dict[Any, int]:
    # Aer gives shot k the seed plus k where it simulates shot by shot, so the seeds lie far apart.
    run = AerSimulator().run(qasm2.load(file), shots=entry["shots"], seed_simulator=seed * 10**7)
    return dict(run.result().get_counts())


def on_aer_in_hexadecimal(file: Path, entry: Any, seed: int) -> dict[Any, int]:
    return {hex(int(bits, 2)): count for bits, count in on_aer(file, entry, seed).items()}


def on_cirq(file: Path, entry: Any, seed: int) -> dict[Any, int]:
    """Cirq's integers have the first bit highest."""
    result = cirq.Simulator(seed=seed).run(circuit_from_qasm(file.read_text()), repetitions=entry["shots"])
    bits = np.hstack([result.measurements[f"c_{bit}"] for bit in range(entry["bits"])])
    return dict(Counter(cirq.big_endian_bits_to_int(row) for row in bits))


def assert_covers(exact: Any, values: Any, errors: Any, bias: Any = 0) -> None:
    """Every number is within its error bar, and the bars are small enough to tell the result from zero."""
    exact, values, errors = np.array(exact), np.array(values), np.array(errors)
    assert np.all(np.abs(values - exact) <= ALLOWED_ERRORS * errors + np.array(bias) + 1e-9), (exact, values, errors)
    assert np.max(errors) < 0.1 * np.max(np.abs(exact)), (exact, errors)


def check_plan(field: str, command: list[object], toolkit: Toolkit = on_aer, order: str = "right-to-left") -> None:
    exact = shiftrules(*command)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shiftrules(*command, "--shots", 200_000, "--seed", 1, "--save-plan", folder)
        entries = json.loads((folder / "plan.json").read_text())["circuits"]
        counts = [toolkit(folder / entry["file"], entry, seed) for seed, entry in enumerate(entries, 1)]
        (folder / "counts.json").write_text(json.dumps(counts))
        result = shiftrules("combine", folder, "--counts", folder / "counts.json", "--bit-order", order)

    if field == "samples":
        exact, result, field = exact["samples"], result["samples"], "values"
    assert_covers(exact[field], result[field], result["standardError"], result.get("biasBound", 0))


def check_example(circuit: QuantumCircuit, observable: SparsePauliOp) -> None:
    """The example's gradient against central differences of Qiskit's own state vector."""
    point = np.linspace(0.3, 1.4, circuit.num_parameters)

    def value(at: Any) -> float:
        return float(Statevector(circuit.decompose(reps=3).assign_parameters(at)).expectation_value(observable).real)

    exact = [(value(point + step) - value(point - step)) / 2e-5 for step in 1e-5 * np.eye(len(point))]
    with tempfile.TemporaryDirectory() as folder:
        assert_covers(exact, *gradient(circuit, observable, list(point), SamplerV2(), 400_000, folder=folder))


def main() -> int:
    cut = SparsePauliOp.from_list([("ZZII", 1.0), ("IZZI", 0.5), ("IIZZ", 1.0), ("ZIZI", 1.5)])
    spins = SparsePauliOp.from_list([("ZZI", 1.0), ("IZZ", 0.7), ("IYX", 0.5)])
    projective: list[object] = ["metric", REFERENCE / "pauli-rotations.json", "--method", "projective"]
    checks: dict[str, Callable[[], None]] = {
        "value": partial(check_plan, "value", ["value", H2], on_aer_in_hexadecimal),
        "gradient": partial(check_plan, "gradient", ["grad", H2]),
        "random rule": partial(check_plan, "gradient", ["grad", REFERENCE / "drift.json", "--method", "stochastic"]),
        "hessian": partial(check_plan, "hessian", ["hessian", H2]),
        "metric": partial(check_plan, "metric", ["metric", H2]),
        "metric by overlaps": partial(check_plan, "metric", ["metric", H2, "--method", "overlap"]),
        "projective metric": partial(check_plan, "metric", projective),
        "landscape": partial(check_plan, "samples", ["landscape", H2, "--parameter", "double"]),
        "gradient on Cirq": partial(check_plan, "gradient", ["grad", H2], on_cirq, "left-to-right"),
        "example on an ansatz": partial(check_example, efficient_su2(3, reps=1), spins),
        "example on QAOA": partial(check_example, QAOAAnsatz(cut, reps=2), cut),
    }
    failed = 0
    for name, check in checks.items():
        try:
            check()
        except Exception:
            failed += 1
            print(f"FAILED: {name}\n{traceback.format_exc()}")

    print(f"{len(checks) - failed} of {len(checks)} checks hold.")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
