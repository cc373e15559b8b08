namespace ShiftRules;

/// <summary>The input was sound, but the run failed: a job, the network, the disk or a back end.</summary>
public sealed class RunException(string message, Exception? innerException = null) : Exception(message, innerException);
