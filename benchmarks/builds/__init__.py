"""The manual's worked builds, set up by someone who does just what their pages say."""
