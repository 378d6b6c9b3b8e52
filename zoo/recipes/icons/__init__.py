"""The 128 px icon models: their tokenizer, generators and prompt encoder."""
