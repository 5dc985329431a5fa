"""Why a word is pronounced as it is."""
