_GHI = (2414, 3063, 4251, 5410, 5636, 6251, 6083, 5615, 4427, 3589, 2435, 2243)  # Greensboro's, Wh/m² a day


def monthly_file(months=range(1, 13)):
    return ("month,ghi (Wh/m2/day),temp_air\n" + "".join(f"{m},{_GHI[m - 1]},15\n" for m in months)).encode()
