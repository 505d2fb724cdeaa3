"""What `import msefe` offers: runs and studies, whose results can save and show themselves."""
