tools:
  - name: push_to_pull_request_branch
    description: Add your new commits and uncommitted edits to a pull request's branch. Check that branch out first. Max 1 per run. On any pull request. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        message:
          type: string
          description: Commit message for uncommitted edits
        branch:
          type: string
          description: "Local branch; default: current"
        pull_request_number:
          type: string
          description: Number or temporary id
      required:
        - message
        - pull_request_number
requests:
  - GET /repos/acme/shop/pulls/2: null
  - GET /repos/acme/shop/branches/feature: null
  - GET /repos/acme/shop/git/commits/b50982e4d15ebe87b8f04b752634443722ca023e: null
  - GET /repos/acme/shop/git/trees/de7e1f59b2781c2d978f58b6f6d3db2e99aaed6f?recursive=1: null
  - POST /repos/acme/shop/git/blobs:
      content: iVBORw0KGgoAAAANSUhEUg==
      encoding: base64
  - POST /repos/acme/shop/git/trees:
      base_tree: de7e1f59b2781c2d978f58b6f6d3db2e99aaed6f
      tree:
        - path: chart.png
          mode: "100644"
          type: blob
          sha: 029ace0fcbb58feb758971feed0457fd34dbb60b
        - path: src/cart.js
          mode: "100644"
          type: blob
          content: |
            export function total(items) {
              let sum = 0;
              for (const item of items) sum += item.price * item.quantity;
              return sum;
            }

            export function count(items) {
              return items.length;
            }

            export function isEmpty(items) {
              return count(items) === 0;
            }

            export const CURRENCY = "EUR";
  - POST /repos/acme/shop/git/commits:
      message: Name the currency
      tree: 9a032def7f18e5235de85e9b02dc7c436519e31c
      parents:
        - b50982e4d15ebe87b8f04b752634443722ca023e
  - PATCH /repos/acme/shop/git/refs/heads/feature:
      sha: 1db4f929a4a9813c8cbb39be936bd0775847f1d6
      force: false
