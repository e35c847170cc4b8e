from shiguchi.campaign import steps
from shiguchi.campaign.parcels import logged

with logged(snakemake.log[0]):
    steps.fit_series(snakemake.params.task, snakemake.output[0])
