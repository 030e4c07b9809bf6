"""What the studies of alerts share: their inputs, and how claims, an alert log and lives are settled into figures."""
