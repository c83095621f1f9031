"""The languages. Nothing here knows about terminals or imports from `debugger`."""
