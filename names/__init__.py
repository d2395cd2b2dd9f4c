"""Who a person is: reading and comparing names."""
