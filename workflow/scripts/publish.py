from shiguchi.campaign.parcels import logged
from shiguchi.campaign.publishing import publish

with logged(snakemake.log[0]):
    publish(snakemake.input, snakemake.output[0])
