tools:
  - name: deploy
    description: Start the deploy workflow. Max 1 per run. It runs on refs/heads/main. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        inputs:
          type: object
          additionalProperties:
            type: string
          description: Values by input name
requests:
  - GET /repos/acme/shop/actions/workflows?per_page=100: null
  - POST /repos/acme/shop/actions/workflows/deploy.yml/dispatches:
      ref: refs/heads/main
      inputs:
        environment: staging
      return_run_details: true
