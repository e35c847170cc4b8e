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
    script:
        "../scripts/tables.py"


rule workbook:
    """results/results.xlsx"""
    input:
        inputs_of("workbook"),
    output:
        ".shiguchi/workbook/{name}.{key}.zip",
    log:
        "logs/workbook/{name}.{key}.log",
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        task=task_of("workbook"),
    script:
        "../scripts/workbook.py"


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
    script:
        "../scripts/page.py"


rule publish:
    """Brings results/ into line with all that the other rules made."""
    input:
        lambda wildcards: RUN.plan.outputs,
    output:
        running.RECEIPT,
    log:
        "logs/publish.log",
    localrule: True
    script:
        "../scripts/publish.py"
