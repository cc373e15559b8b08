namespace ShiftRules.Simulation.Compilation;

/// <summary>An amount added to the angle in one slot of a <see cref="RotationCircuit"/>.</summary>
internal readonly record struct AngleChange(int Slot, double Amount);
