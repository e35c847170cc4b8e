from shiguchi.campaign import steps
from shiguchi.campaign.parcels import logged

with logged(snakemake.log[0]):
    steps.plot(snakemake.params.task, snakemake.input[0], snakemake.output[0])
