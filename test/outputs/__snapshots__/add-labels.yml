tools:
  - name: add_labels
    description: Add labels. Max 5 per run. On any issue or pull request. Max 5 labels per call. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        labels:
          type: array
          items:
            type: string
        item_number:
          type: string
          description: Number or temporary id
      required:
        - labels
        - item_number
requests:
  - POST /repos/acme/shop/issues/4/labels:
      labels:
        - documentation
