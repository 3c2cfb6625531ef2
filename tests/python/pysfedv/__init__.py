"""SFedV, written from its specification. For tests only: nothing here is constant time."""
