create-issue:
  title-prefix: "[triage] "
  labels: [bug]
  expires: 7d
  close-older-key: cents
add-comment:
create-pull-request:
upload-asset:
allowed-domains: [docs.example.com]
write-interval-ms: 0
