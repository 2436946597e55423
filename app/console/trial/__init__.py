"""The test before going live: `wordings` are read by `readers`, `judging` makes each a call, and `scoring` adds up."""
