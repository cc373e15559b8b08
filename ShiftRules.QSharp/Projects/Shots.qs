// Runs circuits on a simulator, and writes their counts as JSON.
import Std.Arrays.Sorted;

/// Runs a circuit, and gives how often each bit string came under the circuit's name: "name": {"01": 40, "11": 60}.
operation Counts(name : String, circuit : Unit => Result[], shots : Int) : String {
    mutable keys = [];
    for _ in 1..shots {
        keys += [Key(circuit())];
    }

    // Sorting puts equal bit strings next to each other.
    let sorted = Sorted((left, right) -> left <= right, keys);
    mutable entries = [];
    mutable start = 0;
    for stop in 1..shots {
        if stop == shots or sorted[stop] != sorted[start] {
            entries += [Quoted(BitString(sorted[start])) + $": {stop - start}"];
            start = stop;
        }
    }
    Quoted(name) + ": {" + Joined(entries, ", ") + "}"
}

/// Prints a JSON object.
function PrintObject(fields : String[]) : Unit {
    Message("{\n" + Joined(fields, ",\n") + "\n}");
}

/// A simulator wants its qubits back in |0⟩.
@Config(Unrestricted)
operation Release(qubits : Qubit[]) : Unit {
    ResetAll(qubits);
}

/// Hardware starts each shot afresh, and would bill the resets.
@Config(not Unrestricted)
function Release(qubits : Qubit[]) : Unit {}

/// The results as binary digits after a leading 1, which keeps their number.
function Key(results : Result[]) : BigInt {
    mutable key = 1L;
    for result in results {
        key = 2L * key + (result == One ? 1L | 0L);
    }
    key
}

function BitString(key : BigInt) : String {
    key == 1L ? "" | BitString(key / 2L) + $"{key % 2L}"
}

function Quoted(text : String) : String {
    "\"" + text + "\""
}

function Joined(items : String[], separator : String) : String {
    mutable text = "";
    for j in 0..Length(items) - 1 {
        text += (j == 0 ? "" | separator) + items[j];
    }
    text
}
