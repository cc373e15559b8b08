using ShiftRules.Circuits;
using ShiftRules.Formats.Text;

namespace ShiftRules.QSharp;

/// <summary>
/// The steps of one import: find the operation, bind its arguments, trace it, and keep the unitary part.
/// </summary>
internal sealed class OperationImporter(
    QSharpProject project,
    QSharpOptions options,
    CancellationToken cancellationToken
)
{
    private readonly TimedQdk _qdk = new(options.Patience, cancellationToken);
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    /// <summary>The name of a parameter of an operation of type <c>(Double[], Qubit[]) => Unit</c>.</summary>
    public static string PlainName(int index) => Invariant($"theta_{index}");

    public ImportedCircuit Import()
    {
        CheckNames();
        var operation = ReportingCompileErrorsFirst(() =>
            UserOperation.Find(project, options.Operation, _qdk, _notes.Add)
        );
        var (layout, names, values) = ReportingCompileErrorsFirst(() => Bind(operation));
        var entry = new EntryPoint(project.Program, operation.Node, layout);
        try
        {
            return TraceToCircuit(operation, entry, names, values);
        }
        catch (ParameterBranchException branch)
        {
            throw new InputException(
                operation.PlaceOfBranch,
                $"{operation.Name} branches on a parameter, or rounds one (as if, AbsD, MaxD, Floor and % do), "
                    + "expected the same gates at all values, with smooth angles. If no derivative by "
                    + $"{Source.Some(branch.Parameters.Select(k => layout.Parameters[k]))} is wanted, "
                    + "give the value in QSharpOptions.Arguments"
            );
        }
        catch (QdkException error)
        {
            throw new QdkErrorWording(project, options.Patience, operation, entry).Explain(error);
        }
        catch (InputException error)
        {
            throw error.At(operation.Place);
        }
    }

    private void CheckNames()
    {
        if (options.Names is not { } names)
        {
            return;
        }

        if (names.Count != options.Values?.Count || names.Distinct().Count() != names.Count)
        {
            throw new InputException("expected QSharpOptions.Names to hold one name for each value, and none twice");
        }
    }

    /// <summary>
    /// An error in the program can hide an operation or its type, and is then the better thing to report.
    /// </summary>
    private T ReportingCompileErrorsFirst<T>(Func<T> step)
    {
        try
        {
            try
            {
                return step();
            }
            catch (Exception error) when (error is InputException or QdkException { Fault: QdkFault.Panic })
            {
                _qdk.Check(project.Program);
                throw;
            }
        }
        catch (QdkException error)
        {
            throw new QdkErrorWording(project, options.Patience).Explain(error);
        }
        catch (InputException error)
        {
            throw error.At(project.Name);
        }
    }

    /// <summary>The arguments, the parameters' names in the circuit, and the user's values in that order.</summary>
    private (ArgumentLayout Layout, IReadOnlyList<string> Names, ImmutableArray<double>? Values) Bind(
        UserOperation operation
    )
    {
        var isPositional = operation.HasPlainInput && options.Arguments.Count == 0;
        var usersNames = isPositional && options.Names is { } given ? InOrderOfArray(given) : null;
        var ordered = options;
        if (usersNames is not null)
        {
            var byName = options.Names!.Zip(options.Values!).ToDictionary();
            ordered = options with { Names = null, Values = usersNames.ConvertAll(name => byName[name]) };
        }

        var (layout, values) = ArgumentBinder.Bind(operation, ordered);
        var names = usersNames ?? layout.Parameters;
        if (usersNames is null && isPositional && operation.HasPlainType)
        {
            names = [.. Enumerable.Range(0, names.Count).Select(PlainName)];
        }

        if (values is not null)
        {
            // An empty circuit checks their number, and words the error as for any other problem.
            new Circuit(1, names, []).CheckValues(values);
        }

        return (layout, names, options.ValuesAreStandIns ? null : values);
    }

    private List<string> InOrderOfArray(IReadOnlyList<string> names)
    {
        var numbered = PositionalNames.InOrderOfNumbers(names);
        if (numbered is null && names.Count > 0)
        {
            _notes.Add(
                "A Q# operation takes its values by position, so they go to it in the order given, "
                    + $"starting with {names[0]}."
            );
        }

        return numbered ?? [.. names];
    }

    private ImportedCircuit TraceToCircuit(
        UserOperation operation,
        EntryPoint entry,
        IReadOnlyList<string> names,
        ImmutableArray<double>? values
    )
    {
        var tracer = new Tracer(operation, entry, _qdk);
        var (trace, points) = tracer.Trace(new(names.Count, values));
        if (trace.ReadsResults && !tracer.IgnoresResults(trace, points[0]))
        {
            throw new InputException(
                operation.PlaceOfMeasurement,
                $"{operation.Name} branches on a measurement, expected the same gates whatever the results"
            );
        }

        var register = new Register(trace);
        CheckSize(register, operation);
        var part = new UnitaryPart(trace, register);
        var gates = part.Instructions.Where(instruction => instruction.IsGate).Select(gate => gate.ToGate());
        var circuit = new Circuit(part.Qubits, names, gates);
        if (new ZeroClaims(part, circuit, operation).Check(points, cancellationToken) is { } note)
        {
            _notes.Add(note);
        }

        DescribeRegister(register, operation);
        DescribeFinalReadouts(register, operation);
        DescribeUnusedParameters(circuit, operation);
        if (trace.ConfiguresNoise)
        {
            _warnings.Add($"{operation.Name} sets the noise of the Q# simulator, which is no part of its circuit.");
        }

        return new(circuit, [.. _notes])
        {
            RegisterSize = register.Size,
            Values = values,
            Warnings = [.. _warnings],
            MeasuredAcrossZ = [.. register.MeasuredAcrossZ()],
        };
    }

    private void CheckSize(Register register, UserOperation operation)
    {
        if (register.Size == 0)
        {
            throw new InputException($"{operation.Name} takes no qubits, and does nothing to any of its own");
        }

        if (options.Qubits is { } qubits && qubits != register.Size)
        {
            throw new InputException(
                Invariant($"QSharpOptions.Qubits is {qubits}, but {operation.Name} has a register of {register.Size}")
            );
        }
    }

    private void DescribeRegister(Register register, UserOperation operation)
    {
        if (!register.IsGiven)
        {
            var sizes = string.Join(" + ", register.Allocations.Select(allocation => allocation.Qubits.Length));
            _notes.Add($"The register is {sizes} qubit(s) that {operation.Name} allocates, numbered in that order.");
        }

        if (register.HasDoubtfulStart)
        {
            _warnings.Add(
                $"{operation.Name} allocates qubits that it does not measure before those that it does. They count in "
                    + "the register only if it ends by resetting them: check the numbers in the observable."
            );
        }
    }

    private void DescribeFinalReadouts(Register register, UserOperation operation)
    {
        var readouts = register.FinalReadouts.ToList();
        if (readouts.Count == 0)
        {
            return;
        }

        var measurements = readouts.FindAll(readout => readout.Kind == InstructionKind.Measure);
        var dropped = measurements.Count > 0 ? "measurements" : "resets";
        _notes.Add($"The final {dropped} of {operation.Name} are dropped: the observable is measured in their place.");
        var otherBases = measurements.Select(measurement => measurement.Name).Where(bases => bases != "Z").ToList();
        if (otherBases.Count > 0)
        {
            _notes.Add(
                $"They measure {Source.Some(otherBases.Distinct())}. Their changes of basis are dropped too, so the "
                    + "observable must name the Pauli operators that are meant."
            );
        }
    }

    /// <summary>Nothing in an array's type says how many values it takes, so too many is an easy slip.</summary>
    private void DescribeUnusedParameters(Circuit circuit, UserOperation operation)
    {
        var used = circuit.Gates.SelectMany(gate => gate.Terms).SelectMany(term => term.Angle.Parameters).ToHashSet();
        var unused = circuit.Parameters.Where((_, k) => !used.Contains(k)).ToList();
        if (unused.Count > 0)
        {
            _notes.Add($"No gate of {operation.Name} depends on {Source.Some(unused)}.");
        }
    }
}
