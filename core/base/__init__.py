"""What everything stands on: errors, feedback, language, memory, threads and linear algebra."""
