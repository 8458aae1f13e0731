create-issue:
  max: 2
  title-prefix: "[triage] "
  labels: [triage]
add-comment:
  target: "*"
