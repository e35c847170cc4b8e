rule mix:
    """One joint of mixed fasteners, from the series of its parts."""
    input:
        inputs_of("mix"),
    output:
        ".shiguchi/mix/{name}.{key}.zip",
    log:
        "logs/mix/{name}.{key}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=task_of("mix"),
    run:
        RUN.do(log[0], steps.study, params.task, list(input), output[0])
