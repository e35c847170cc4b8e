rule fit:
    """One series: envelopes, fits, cycles and design values."""
    output:
        ".shiguchi/fit/{name}.{key}.zip",
    log:
        "logs/fit/{name}.{key}.log",
    priority: 2
    resources:
        mem_mb=lambda wildcards: RUN.plan.memory_mb(wildcards.name),
        runtime=30,
    params:
        task=task_of("fit"),
    run:
        RUN.do(log[0], steps.fit_series, params.task, output[0])
