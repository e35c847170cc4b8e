rule plot:
    """The figures of one series, mix or comparison."""
    input:
        inputs_of("plot"),
    output:
        ".shiguchi/plot/{name}.{key}.zip",
    log:
        "logs/plot/{name}.{key}.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        task=task_of("plot"),
    run:
        RUN.do(log[0], steps.plot, params.task, input[0], output[0])
