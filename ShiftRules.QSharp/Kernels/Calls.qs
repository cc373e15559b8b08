// Gates as data: calls of QuantumKernels' gate operations and of native gates. KernelSource.cs writes them.
import Std.Diagnostics.ApplyIdleNoise, Std.Diagnostics.ConfigurePauliNoise;
import Gates.ApplyCommutingSum, Gates.ApplyPauliExponential, Words.PauliTerm;

/// A native gate by its OpenQASM name, or "sum" for `ApplyCommutingSum`, or "product" for `ApplyPauliExponential` on each term.
struct Call {
    Name : String,
    // A native gate's qubits and angle.
    Targets : Int[],
    Angle : Double,
    // At the shifts x, term j has the coefficient Terms[j].Coefficient + Σ x[k] Slopes[j][k]. Slopes may be empty.
    Terms : PauliTerm[],
    Slopes : Double[][],
    // Whether noise spares it.
    IsQuiet : Bool,
}

/// The chances of X, Y and Z.
struct Noise {
    X : Double,
    Y : Double,
    Z : Double,
}

/// Calls from flat arrays, which compile faster than structs do.
///
/// - A native gate has the codes: its place in `natives`, then its qubits. A rotation has one number, its angle.
/// - Other calls have the codes: -1 for a sum or -2 for a product, 1 if quiet, the number of terms and of slopes for each.
///   Each term then has its weight and its targets, as many Paulis, and as numbers its coefficient and its slopes.
/// - The code -3 makes the native gate after it quiet.
function Decoded(natives : (String, Int, Bool)[], codes : Int[], paulis : Pauli[], numbers : Double[]) : Call[] {
    mutable calls = [];
    mutable (code, pauli, number) = (0, 0, 0);
    while code < Length(codes) {
        let isQuietNative = codes[code] == -3;
        code += isQuietNative ? 1 | 0;
        if codes[code] >= 0 {
            let (name, arity, isRotation) = natives[codes[code]];
            calls += [Call(name, codes[code + 1..code + arity], isRotation ? numbers[number] | 0.0, [], [], isQuietNative)];
            code += 1 + arity;
            number += isRotation ? 1 | 0;
        } else {
            let name = codes[code] == -1 ? "sum" | "product";
            let (isQuiet, termCount, slopeCount) = (codes[code + 1] == 1, codes[code + 2], codes[code + 3]);
            code += 4;
            mutable (terms, slopes) = ([], []);
            for _ in 1..termCount {
                let weight = codes[code];
                terms += [PauliTerm(numbers[number], paulis[pauli..pauli + weight - 1], codes[code + 1..code + weight])];
                if slopeCount > 0 {
                    slopes += [numbers[number + 1..number + slopeCount]];
                }
                code += 1 + weight;
                pauli += weight;
                number += 1 + slopeCount;
            }
            calls += [Call(name, [], 0.0, terms, slopes, isQuiet)];
        }
    }
    calls
}

/// Applies the calls at the shifts x. `noise` is what to turn on again after a quiet one.
operation ApplyCalls(calls : Call[], noise : Noise, x : Double[], qubits : Qubit[]) : Unit is Adj {
    for call in calls {
        if call.IsQuiet {
            within {
                PauseNoise(noise);
            } apply {
                ApplyCall(call, x, qubits);
            }
        } else {
            ApplyCall(call, x, qubits);
        }
    }
}

/// Turns the noise off. The adjoint turns it on again.
operation PauseNoise(noise : Noise) : Unit is Adj + Ctl {
    body ... {
        if noise.X + noise.Y + noise.Z > 0.0 {
            ConfigurePauliNoise(0.0, 0.0, 0.0);
        }
    }
    adjoint ... {
        if noise.X + noise.Y + noise.Z > 0.0 {
            ConfigurePauliNoise(noise.X, noise.Y, noise.Z);
        }
    }
}

operation ApplyCall(call : Call, x : Double[], qubits : Qubit[]) : Unit is Adj {
    if Length(call.Terms) == 0 {
        ApplyNative(call.Name, call.Targets, call.Angle, qubits);
    } else {
        let terms = Length(call.Slopes) == 0 ? call.Terms | ShiftedTerms(call, x);
        if Length(terms) > 1 and call.Name == "sum" {
            ApplyCommutingSum(terms, 1.0, qubits);
        } else {
            for term in terms {
                ApplyPauliExponential(term, 1.0, qubits);
            }
        }
    }
}

function ShiftedTerms(call : Call, x : Double[]) : PauliTerm[] {
    mutable terms = [];
    for j in 0..Length(call.Terms) - 1 {
        mutable moved = 0.0;
        for k in 0..Length(x) - 1 {
            moved += x[k] * call.Slopes[j][k];
        }
        let term = call.Terms[j];
        terms += [PauliTerm(term.Coefficient + moved, term.Paulis, term.Targets)];
    }
    terms
}

/// The gates that have no angle to shift. Rx serves for √X.
operation ApplyNative(name : String, targets : Int[], angle : Double, qubits : Qubit[]) : Unit is Adj {
    let first = qubits[targets[0]];
    if name == "cx" {
        CNOT(first, qubits[targets[1]]);
    } elif name == "h" {
        H(first);
    } elif name == "cz" {
        CZ(first, qubits[targets[1]]);
    } elif name == "x" {
        X(first);
    } elif name == "rx" {
        Rx(angle, first);
    } elif name == "y" {
        Y(first);
    } elif name == "z" {
        Z(first);
    } elif name == "s" {
        S(first);
    } elif name == "sdg" {
        Adjoint S(first);
    } elif name == "t" {
        T(first);
    } elif name == "tdg" {
        Adjoint T(first);
    } elif name == "cy" {
        CY(first, qubits[targets[1]]);
    } elif name == "swap" {
        SWAP(first, qubits[targets[1]]);
    } elif name == "ccx" {
        CCNOT(first, qubits[targets[1]], qubits[targets[2]]);
    } elif name == "id" {
        Idle(first);
    } else {
        fail $"There is no gate '{name}'.";
    }
}

operation Idle(qubit : Qubit) : Unit is Adj {
    body ... {
        ApplyIdleNoise(qubit);
    }
    adjoint self;
}
