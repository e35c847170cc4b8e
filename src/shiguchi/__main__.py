from shiguchi.cli import main

main()
