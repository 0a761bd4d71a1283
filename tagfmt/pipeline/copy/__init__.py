"""Moving records untouched, within one format or between SAM and BAM."""
