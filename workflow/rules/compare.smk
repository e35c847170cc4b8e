rule compare:
    """One comparison of tests with a model."""
    input:
        inputs_of("compare"),
    output:
        ".shiguchi/compare/{name}.{key}.zip",
    log:
        "logs/compare/{name}.{key}.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        task=task_of("compare"),
    run:
        RUN.do(log[0], steps.study, params.task, list(input), output[0])
