tools:
  - name: remove_labels
    description: Remove labels. Max 5 per run. On any issue or pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        labels:
          type: array
          items:
            type: string
          maxItems: 20
        item_number:
          type: string
          description: Number or temporary id
      required:
        - labels
        - item_number
requests:
  - DELETE /repos/acme/shop/issues/1/labels/bug: null
