tools:
  - name: upload_asset
    description: Publish a file, such as an image. Returns the URL to use in Markdown. Max 10 per run. Only .png, .jpg, .jpeg, up to 10240 KB. Calls are real, and carried out after you finish.
    inputSchema:
      type: object
      properties:
        path:
          type: string
          description: In the workspace or the temporary folder
      required:
        - path
requests:
  - GET /repos/acme/shop: null
  - GET /repos/acme/shop/git/ref/heads/assets/triage: null
  - POST /repos/acme/shop/git/blobs:
      content: iVBORw0KGgoAAAANSUhEUg==
      encoding: base64
  - POST /repos/acme/shop/git/trees:
      tree:
        - path: 02a3e298f1533f62558c58e4c70edcab9af5a50d62d925fd5390942020fb0fb8.png
          mode: "100644"
          type: blob
          sha: 029ace0fcbb58feb758971feed0457fd34dbb60b
  - POST /repos/acme/shop/git/commits:
      message: Add 02a3e298f1533f62558c58e4c70edcab9af5a50d62d925fd5390942020fb0fb8.png
      tree: f72ed713b9ec8ac7cee7348ed1807187c53beb3d
      parents: []
  - POST /repos/acme/shop/git/refs:
      ref: refs/heads/assets/triage
      sha: b66c091acc569d85e80610ded76ba6f7bf991c5a
