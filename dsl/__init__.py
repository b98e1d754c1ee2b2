"""The language: parser, interpreter, diagnostics, and the lowering of named objects to terms."""
