tools:
  - name: rebuild
    description: Send the rebuild-docs event to acme/shop. Max 1 per run. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        reason:
          type: string
requests:
  - POST /repos/acme/shop/dispatches:
      event_type: rebuild-docs
      client_payload:
        workflow: docs
        reason: The guide changed.
        aw_context:
          repo: acme/shop
          run_id: "500"
          workflow_id: triage
          event_type: issues
          item_type: issue
          item_number: "1"
