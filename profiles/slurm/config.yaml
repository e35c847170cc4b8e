# snakemake --profile profiles/slurm      (needs the package snakemake-executor-plugin-slurm)
executor: slurm
jobs: 50
latency-wait: 60
# default-resources:
#   slurm_account: my-lab
#   slurm_partition: short
