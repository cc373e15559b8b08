// Pauli words as data, and the classical work that the gates do on them. A set of positions is a BigInt of bits.
import Std.Arrays.Subarray, Std.Arrays.Where;
import Std.Diagnostics.Fact;

/// # Summary
/// A real multiple of a Pauli word: `Paulis[j]` acts on the qubit at position `Targets[j]` of a register.
/// With both empty it is a multiple of the identity. No target may come twice.
struct PauliTerm {
    Coefficient : Double,
    Paulis : Pauli[],
    Targets : Int[],
}

/// How terms that flip the same qubits share their gates. A fan of CNOTs leaves each as ±X or ±Y on the first of those
/// qubits times some Zs, and from one term to the next only the Zs that differ cost a CZ.
internal struct SharedWalk {
    // The targets on which the terms have X or Y. The first is the pivot.
    Flipped : Int[],
    // Before each term, and after the last, the targets whose Z joins or leaves the pivot.
    Moves : Int[][],
    // Each term's rotation of the pivot, with its angle for x = 1.
    Axes : Pauli[],
    Angles : Double[],
}

/// Neighbouring terms that flip the same qubits.
internal struct Run {
    Terms : PauliTerm[],
    SharesGates : Bool,
    Walk : SharedWalk,
}

/// A word without its identity factors. Fails if it is malformed.
internal function Factors(paulis : Pauli[], targets : Int[]) : (Pauli[], Int[]) {
    Fact(Length(paulis) == Length(targets), "A term needs one target for each Pauli.");
    if Length(targets) > 1 {
        CheckDistinct(targets);
    }
    for pauli in paulis {
        if pauli == PauliI {
            let kept = Where(letter -> letter != PauliI, paulis);
            return (Subarray(kept, paulis), Subarray(kept, targets));
        }
    }
    (paulis, targets)
}

/// The term without its identity factors. Fails if it is malformed.
internal function Simplified(term : PauliTerm) : PauliTerm {
    let (paulis, targets) = Factors(term.Paulis, term.Targets);
    PauliTerm(term.Coefficient, paulis, targets)
}

/// Fails if a target comes twice.
internal function CheckDistinct(targets : Int[]) : Unit {
    // A sum of powers of two equals their union only if no two are alike.
    mutable (sum, union) = (0L, 0L);
    for target in targets {
        sum += 1L <<< target;
        union |||= 1L <<< target;
    }
    Fact(sum == union, "A target comes twice. Multiply the Paulis on one qubit into one.");
}

/// Whether simplified terms on `width` qubits commute. Two words do if they differ on an even number of shared qubits.
internal function AllCommute(terms : PauliTerm[], width : Int) : Bool {
    // For each qubit, the earlier terms that have X or Y there, and those that have Z or Y.
    mutable withX = [0L, size = width];
    mutable withZ = [0L, size = width];
    mutable bit = 1L;
    for term in terms {
        mutable anticommuting = 0L;
        for j in 0..Length(term.Targets) - 1 {
            let (pauli, target) = (term.Paulis[j], term.Targets[j]);
            if pauli != PauliZ {
                anticommuting ^^^= withZ[target];
                withX[target] += bit;
            }
            if pauli != PauliX {
                anticommuting ^^^= withX[target];
                withZ[target] += bit;
            }
        }
        // The term's own bit is set by its Ys, and does not count.
        if anticommuting % bit != 0L {
            return false;
        }
        bit <<<= 1;
    }
    true
}

/// The positions of the two factors on which a word of two or more is turned. The pivot has the more frequent of X
/// and Y, unless the word has only Z. Its partner has the same letter if any other factor does.
internal function PivotAndPartner(paulis : Pauli[]) : (Int, Int) {
    mutable (xs, ys) = ([], []);
    for j in 0..Length(paulis) - 1 {
        if paulis[j] == PauliX {
            xs += [j];
        } elif paulis[j] == PauliY {
            ys += [j];
        }
    }
    if Length(xs) + Length(ys) == 0 {
        return (0, 1);
    }
    let prefersX = Length(xs) > Length(ys) or Length(xs) == Length(ys) and xs[0] < ys[0];
    let same = prefersX ? xs | ys;
    if Length(same) > 1 {
        return (same[0], same[1]);
    }
    (same[0], same[0] == 0 ? 1 | 0)
}

/// Simplified terms, cut where the qubits that they flip change.
internal function Runs(terms : PauliTerm[]) : Run[] {
    mutable runs = [];
    mutable start = 0;
    mutable flips = 0L;
    for j in 0..Length(terms) - 1 {
        let next = Flips(terms[j]);
        if j > 0 and next != flips {
            runs += [RunOf(terms[start..j - 1], flips)];
            start = j;
        }
        flips = next;
    }
    runs + [RunOf(terms[start...], flips)]
}

/// The set of targets on which a term has X or Y.
internal function Flips(term : PauliTerm) : BigInt {
    mutable flips = 0L;
    for j in 0..Length(term.Targets) - 1 {
        if term.Paulis[j] != PauliZ {
            flips += 1L <<< term.Targets[j];
        }
    }
    flips
}

/// Shares gates if that is cheaper. Providers bill a two-qubit gate as about seven one-qubit gates.
internal function RunOf(terms : PauliTerm[], flips : BigInt) : Run {
    if Length(terms) < 2 or flips == 0L {
        return Run(terms, false, SharedWalk([], [], [], []));
    }
    let walk = WalkOf(terms);
    mutable sharedTwoQubitGates = 2 * (Length(walk.Flipped) - 1);
    for move in walk.Moves {
        sharedTwoQubitGates += Length(move);
    }
    mutable priceApart = 0;
    for term in terms {
        let weight = Length(term.Targets);
        if weight == 1 {
            priceApart += 1;
        } else {
            // The partner is turned there and back unless it has the pivot's letter.
            let (pivot, partner) = PivotAndPartner(term.Paulis);
            let turns = term.Paulis[pivot] == term.Paulis[partner] ? 0 | 2;
            priceApart += 7 * (2 * weight - 3) + turns;
        }
    }
    Run(terms, 7 * sharedTwoQubitGates + Length(terms) < priceApart, walk)
}

internal function WalkOf(terms : PauliTerm[]) : SharedWalk {
    let first = terms[0];
    let flipped = Subarray(Where(pauli -> pauli != PauliZ, first.Paulis), first.Targets);
    mutable (moves, axes, angles) = ([], [], []);

    // The targets whose Z is on the pivot, as a list and as a set.
    mutable (gathered, gatheredSet) = ([], 0L);
    for term in terms {
        mutable (wanted, wantedSet, ys) = ([], 0L, 0);
        for j in 0..Length(term.Targets) - 1 {
            let (pauli, target) = (term.Paulis[j], term.Targets[j]);
            if pauli == PauliY {
                ys += 1;
            }
            if pauli != PauliX and target != flipped[0] {
                wanted += [target];
                wantedSet += 1L <<< target;
            }
        }
        moves += [Without(gathered, wantedSet) + Without(wanted, gatheredSet)];
        gathered = wanted;
        gatheredSet = wantedSet;

        // Y = iXZ, so each pair of Ys gives a sign, and an odd one leaves Y on the pivot.
        let sign = ys % 4 < 2 ? 1.0 | -1.0;
        axes += [ys % 2 == 0 ? PauliX | PauliY];
        angles += [-2.0 * sign * term.Coefficient];
    }
    SharedWalk(flipped, moves + [gathered], axes, angles)
}

internal function Without(targets : Int[], excluded : BigInt) : Int[] {
    mutable kept = [];
    for target in targets {
        if (excluded >>> target) % 2L == 0L {
            kept += [target];
        }
    }
    kept
}
