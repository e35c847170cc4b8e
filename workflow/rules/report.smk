rule tables:
    """results/tables/"""
    input:
        inputs_of("tables"),
    output:
        ".shiguchi/tables/{name}.{key}.zip",
    log:
        "logs/tables/{name}.{key}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=task_of("tables"),
    run:
        RUN.do(log[0], steps.tables, params.task, list(input), output[0])


rule workbook:
    """results/results.xlsx"""
    input:
        inputs_of("workbook"),
    output:
        ".shiguchi/workbook/{name}.{key}.zip",
    log:
        "logs/workbook/{name}.{key}.log",
    priority: 1  # the longest job: the figures can be drawn beside it
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        task=task_of("workbook"),
    run:
        RUN.do(log[0], steps.workbook, params.task, list(input), output[0])


rule page:
    """results/report.html"""
    input:
        inputs_of("page"),
    output:
        ".shiguchi/page/{name}.{key}.zip",
    log:
        "logs/page/{name}.{key}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        task=task_of("page"),
    run:
        RUN.do(log[0], steps.page, params.task, list(input), output[0])


rule publish:
    """Brings results/ into line with all that the other rules made."""
    input:
        lambda wildcards: RUN.plan.outputs,
    output:
        running.RECEIPT,
    log:
        "logs/publish.log",
    localrule: True
    run:
        RUN.do(log[0], publish, list(input), output[0])
