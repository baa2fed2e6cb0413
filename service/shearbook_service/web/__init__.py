"""The pages at /app. They reach data only through the API's own routes, as the key that signed in."""
