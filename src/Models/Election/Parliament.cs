namespace Krige.Hpc.Models.Election;

/// <summary>A party's next seat goes by its votes over 1 + step · the seats that it has.</summary>
internal enum Allocation
{
    DHondt = 1,
    SainteLague = 2,
}

/// <summary>Parties whose seats are added up.</summary>
internal sealed record Coalition(string Name, int[] Parties);

/// <summary>How votes become seats, by highest averages.</summary>
/// <param name="Seats">Those of each constituency; or one number, for the whole region as one.</param>
/// <param name="Threshold">The least share of all ballots, where the seats are filled, that can win any.</param>
internal sealed record Parliament(int[] Seats, Allocation Allocation, double Threshold, Coalition[] Coalitions)
{
    public int Majority => (Seats.Sum() / 2) + 1;

    /// <summary>
    /// A tie goes to the party with more votes, and then to the first. No party passing, no seat is filled.
    /// </summary>
    /// <param name="parties">How many of the options, from the first, can win.</param>
    public int[] Allocate(double[] votes, int parties, int seats)
    {
        int[] won = new int[parties];
        double cast = votes.Sum();
        for (int seat = 0; seat < seats; seat++)
        {
            int best = -1;
            for (int k = 0; k < parties; k++)
            {
                if (votes[k] > 0 && votes[k] / cast >= Threshold && (best < 0 || Beats(k, best)))
                {
                    best = k;
                }
            }

            if (best >= 0)
            {
                won[best]++;
            }
        }

        return won;

        // Products, which are exact for counts, where quotients would round.
        bool Beats(int a, int b) =>
            (votes[a] * (1 + ((int)Allocation * won[b]))) - (votes[b] * (1 + ((int)Allocation * won[a]))) is var lead
            && (lead > 0 || (lead == 0 && votes[a] > votes[b]));
    }
}
