"""What all formats are made of: headers, chunks of records, kernels, sort keys and regions."""
