"""What an expansion proves. Nothing here tries twice."""
