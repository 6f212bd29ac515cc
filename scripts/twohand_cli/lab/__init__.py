"""The labs: handing one out, and grading it. Their definitions are in labs/."""
