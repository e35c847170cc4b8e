from shiguchi.campaign import steps
from shiguchi.campaign.parcels import logged

with logged(snakemake.log[0]):
    steps.workbook(snakemake.params.task, snakemake.input, snakemake.output[0])
