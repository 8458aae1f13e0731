tools:
  - name: replace_label
    description: Replace one label with another. Max 5 per run. On any issue or pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        label_to_remove:
          type: string
        label_to_add:
          type: string
        item_number:
          type: string
          description: Number or temporary id
      required:
        - label_to_remove
        - label_to_add
        - item_number
requests:
  - GET /repos/acme/shop/issues/1: null
  - POST /repos/acme/shop/issues/1/labels:
      labels:
        - enhancement
  - DELETE /repos/acme/shop/issues/1/labels/bug: null
