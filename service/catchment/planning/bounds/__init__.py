"""How good could any plan be?"""
