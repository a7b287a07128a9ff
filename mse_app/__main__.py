from mse_app.cli import main

main()
