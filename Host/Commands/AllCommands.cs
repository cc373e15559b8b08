namespace ShiftRules.Host.Commands;

/// <summary>The tool's commands, in the order of <c>--help</c>.</summary>
internal static class AllCommands
{
    public static ToolCommand[] Create() =>
        [
            new ValueCommand(),
            new GradCommand(),
            new HessianCommand(),
            new SpectrumCommand(),
            new MetricCommand(),
            new LandscapeCommand(),
            new RuleCommand(),
            new OptimizeCommand(),
            new MaxCutCommand(),
            new PaperCommand(),
            new CombineCommand(),
            new ExportCommand(),
            new TargetsCommand(),
            new ResumeCommand(),
            new CancelCommand(),
        ];
}
