from debtrec.cli.main import main

main()
