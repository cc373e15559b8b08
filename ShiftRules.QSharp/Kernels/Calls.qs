// Gates as data: calls of QuantumKernels' gate operations and of native gates. EncodedCalls.cs writes them.
import Std.Arrays.Subarray;
import Std.Diagnostics.ApplyIdleNoise, Std.Diagnostics.ConfigurePauliNoise;
import Gates.*, Words.PauliTerm;

/// One call. Its name is one of these:
///
/// - that of a native gate in OpenQASM;
/// - "sum" for `ApplyCommutingSum`, or "product" for `ApplyPauliExponential` on each term;
/// - that of a controlled rotation or an excitation in a problem file. Its one term holds its qubits and its angle.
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
/// A call's first code is its place in `kinds`, plus their number if it is quiet. A kind is a name, the number
/// of qubits of a native gate or else 0, and whether it is a native rotation.
///
/// - A native gate goes on with its qubits. A rotation has one number, its angle.
/// - Other calls go on with the number of terms and of slopes in each. Each term then has its weight and its targets,
///   as many Paulis, and as numbers its coefficient and its slopes.
function Decoded(kinds : (String, Int, Bool)[], codes : Int[], paulis : Pauli[], numbers : Double[]) : Call[] {
    mutable calls = [];
    mutable (code, pauli, number) = (0, 0, 0);
    while code < Length(codes) {
        let (name, arity, isRotation) = kinds[codes[code] % Length(kinds)];
        let isQuiet = codes[code] >= Length(kinds);
        if arity > 0 {
            let angle = isRotation ? numbers[number] | 0.0;
            calls += [Call(name, codes[code + 1..code + arity], angle, [], [], isQuiet)];
            code += 1 + arity;
            number += isRotation ? 1 | 0;
        } else {
            let (termCount, slopeCount) = (codes[code + 1], codes[code + 2]);
            code += 3;
            mutable (terms, slopes) = ([], []);
            for _ in 1..termCount {
                let weight = codes[code];
                let targets = codes[code + 1..code + weight];
                terms += [PauliTerm(numbers[number], paulis[pauli..pauli + weight - 1], targets)];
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
            ApplyQuietly(call, noise, x, qubits);
        } else {
            ApplyCall(call, x, qubits);
        }
    }
}

function PauseNoise(noise : Noise) : Unit {
    if noise.X + noise.Y + noise.Z > 0.0 {
        ConfigurePauliNoise(0.0, 0.0, 0.0);
    }
}

function ResumeNoise(noise : Noise) : Unit {
    if noise.X + noise.Y + noise.Z > 0.0 {
        ConfigurePauliNoise(noise.X, noise.Y, noise.Z);
    }
}

operation ApplyQuietly(call : Call, noise : Noise, x : Double[], qubits : Qubit[]) : Unit is Adj {
    body ... {
        PauseNoise(noise);
        ApplyCall(call, x, qubits);
        ResumeNoise(noise);
    }
    adjoint ... {
        PauseNoise(noise);
        Adjoint ApplyCall(call, x, qubits);
        ResumeNoise(noise);
    }
}

operation ApplyCall(call : Call, x : Double[], qubits : Qubit[]) : Unit is Adj {
    if Length(call.Terms) == 0 {
        ApplyNative(call.Name, call.Targets, call.Angle, qubits);
    } else {
        let terms = Length(call.Slopes) == 0 ? call.Terms | ShiftedTerms(call, x);
        if call.Name == "product" {
            for term in terms {
                ApplyPauliExponential(term, 1.0, qubits);
            }
        } elif call.Name == "sum" {
            ApplyCommutingSum(terms, 1.0, qubits);
        } else {
            ApplyNamed(call.Name, terms[0].Coefficient, Subarray(terms[0].Targets, qubits));
        }
    }
}

operation ApplyNamed(name : String, angle : Double, operands : Qubit[]) : Unit is Adj {
    if name == "double-excitation" {
        ApplyDoubleExcitation(angle, operands);
    } elif name == "single-excitation" {
        ApplySingleExcitation(angle, operands);
    } elif name == "crx" {
        ApplyControlledRotation(PauliX, angle, operands[0], operands[1]);
    } elif name == "cry" {
        ApplyControlledRotation(PauliY, angle, operands[0], operands[1]);
    } elif name == "crz" {
        ApplyControlledRotation(PauliZ, angle, operands[0], operands[1]);
    } else {
        fail $"There is no gate '{name}'.";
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
