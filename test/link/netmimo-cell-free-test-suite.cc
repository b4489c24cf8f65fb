// SPDX-License-Identifier: GPL-2.0-only

#include "../support/netmimo-test-shortcut.h"
#include "../support/netmimo-test-support.h"

#include "ns3/netmimo-cell-free-example.h"
#include "ns3/netmimo-closed-form.h"
#include "ns3/netmimo-fading-model.h"
#include "ns3/netmimo-rate-bounds.h"
#include "ns3/netmimo-report.h"
#include "ns3/netmimo-user-centric.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"

#include <set>

namespace ns3::netmimo::tests::cell_free_suite
{

namespace
{

constexpr Beamforming KINDS[] = {Beamforming::LOCAL_CONJUGATE,
                                 Beamforming::LOCAL_MMSE,
                                 Beamforming::PARTIAL_MMSE};

/// \return gains from 0 to 30 dB
GainTable
DrawGains(std::mt19937& random, uint32_t users, uint32_t sites)
{
    GainTable gains(users, sites);
    for (uint32_t link = 0; link < users * sites; ++link)
    {
        gains.Set(link / sites, link % sites, std::pow(10, 3.0 * random() / std::mt19937::max()));
    }
    return gains;
}

/// \return all users, who take the pilots in turn
std::vector<ServedUser>
ListUsers(uint32_t users, uint32_t pilots, double pilotPower)
{
    std::vector<ServedUser> served;
    while (served.size() < users)
    {
        const auto user = static_cast<uint32_t>(served.size());
        served.push_back({user, user % pilots, 0, pilotPower});
    }
    return served;
}

void
ClustersFollowTheRule(Check& t)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 50; ++trial)
    {
        const uint32_t pilots = 1 + random() % 4;
        const GainTable gains = DrawGains(random, 1 + random() % 12, 1 + random() % 9);
        const auto users = ListUsers(gains.GetNUsers(), pilots, 1);
        const double rangeDb = Pick(random, 0.0, 6.0, 100.0);
        const Transmission block =
            ComposeCellFree(users, pilots, KINDS[trial % 3], gains, {rangeDb});
        for (uint32_t link = 0; link < gains.GetNUsers() * gains.GetNSites(); ++link)
        {
            const uint32_t user = link / gains.GetNSites();
            const uint32_t site = link % gains.GetNSites();
            bool leads = true;
            for (uint32_t other = user % pilots; other < users.size(); other += pilots)
            {
                leads = leads && gains.Get(user, site) >= gains.Get(other, site);
            }
            const bool near = 10 * std::log10(gains.Get(user, gains.FindStrongestSite(user)) /
                                              gains.Get(user, site)) <=
                              rangeDb;
            const auto& sites = block.clusters.at(user).sites;
            t.Equal(std::count(sites.begin(), sites.end(), site),
                    leads || near ? 1 : 0,
                    "membership");
        }
        t.True(ComposeCellFree(users, pilots, KINDS[0], gains, {rangeDb, 1}).clusters[0].sites ==
                   std::vector{gains.FindStrongestSite(0)},
               "the strongest stays");
    }
    const GainTable gains = DrawGains(random, 2, 2);
    t.Refuses([&] { ComposeCellFree(ListUsers(2, 2, 1), 1, KINDS[0], gains); }, "a pilot below 1");
    t.Refuses([&] { ComposeCellFree(ListUsers(2, 2, 1), 2, Beamforming::MULTI_USER, gains); },
              "cell-free beamforming");
    t.Refuses([] { ParseCellFree("zf"); }, "use mr, lpmmse, pmmse or mmmse");
    Transmission block = ComposeCellFree(ListUsers(2, 2, 1), 2, KINDS[0], gains);
    t.Refuses([&] { ComputeMeanPowers(block, gains, 4); }, "not for cell-free beams");
    block.clusters[1].beamforming = Beamforming::MULTI_USER;
    t.Refuses([&] { CreateEngine("Exact")->Evaluate(block, gains, 4); },
              "several kinds of beamforming");
}

/// The same white channels on every block.
class FrozenFading : public FadingModel
{
  public:
    static Eigen::VectorXcf GetChannel(uint32_t site, uint32_t user, Eigen::Index antennas)
    {
        Eigen::VectorXcf channel(antennas);
        GaussianSource(site, user).Draw(channel.data(), antennas);
        return channel;
    }

  private:
    void DoDrawBlock(const FadingBlock& block, MatrixView channels) override
    {
        for (Eigen::Index column = 0; column < channels.cols(); ++column)
        {
            channels.col(column) = GetChannel(block.site, block.users[column], channels.rows());
        }
    }
};

/// The book's formulas with whole matrices, for pilots so strong that only contamination spoils
/// them.
struct ExplicitBlock
{
    static constexpr Eigen::Index M = 3;

    ExplicitBlock(const Transmission& block, const GainTable& gains)
        : block(block),
          gains(gains),
          users(gains.GetNUsers()),
          sites(gains.GetNSites()),
          channels(M * sites, users),
          estimates(channels),
          errors(sites, users),
          serves(Eigen::MatrixXd::Zero(sites, users))
    {
        for (Eigen::Index link = 0; link < sites * users; ++link)
        {
            const Eigen::Index site = link % sites;
            const Eigen::Index user = link / sites;
            channels.block(M * site, user, M, 1) =
                std::sqrt(gains.Get(user, site)) *
                FrozenFading::GetChannel(site, user, M).cast<std::complex<double>>();
            const auto& own = block.clusters[user].sites;
            serves(site, user) = std::count(own.begin(), own.end(), site);
        }
        for (Eigen::Index link = 0; link < sites * users; ++link)
        {
            const Eigen::Index site = link % sites;
            const Eigen::Index user = link / sites;
            Eigen::VectorXcd heard = Eigen::VectorXcd::Zero(M);
            double power = 0;
            for (Eigen::Index other = user % block.pilotLength; other < users;
                 other += block.pilotLength)
            {
                heard += channels.block(M * site, other, M, 1);
                power += gains.Get(other, site);
            }
            const double gain = gains.Get(user, site);
            estimates.block(M * site, user, M, 1) = gain / power * heard;
            errors(site, user) = gain - gain * gain / power;
        }
    }

    /// \return a user's beam, if all send at this power on the real or dual uplink
    Eigen::VectorXcd Precode(Eigen::Index user, double power) const
    {
        const Beamforming kind = block.clusters[user].beamforming;
        const Eigen::VectorXd mask = serves.col(user).transpose().replicate(M, 1).reshaped();
        Eigen::MatrixXcd heard = Eigen::MatrixXcd::Identity(M * sites, M * sites);
        for (Eigen::Index other = 0; kind != Beamforming::LOCAL_CONJUGATE && other < users; ++other)
        {
            const bool central = kind == Beamforming::PARTIAL_MMSE;
            for (Eigen::Index site = 0; site < sites; ++site)
            {
                const Eigen::VectorXcd part = estimates.block(M * site, other, M, 1);
                auto own = heard.block(M * site, M * site, M, M);
                own.diagonal().array() +=
                    (central ? 1 : serves(site, other)) * power * errors(site, other);
                own += (central ? 0 : serves(site, other)) * power * part * part.adjoint();
            }
            const Eigen::VectorXcd seen = mask.asDiagonal() * estimates.col(other);
            heard += (central && serves.col(other).dot(serves.col(user)) > 0 ? power : 0) * seen *
                     seen.adjoint();
        }
        return heard.llt().solve(mask.asDiagonal() * estimates.col(user));
    }

    /// \return the downlink's beams with their powers
    Eigen::MatrixXcd PrecodeAll() const
    {
        Eigen::MatrixXcd beams(M * sites, users);
        Eigen::MatrixXd lengths(sites, users);
        Eigen::MatrixXd asked(sites, users);
        const bool central = block.clusters[0].beamforming == Beamforming::PARTIAL_MMSE;
        for (Eigen::Index user = 0; user < users; ++user)
        {
            beams.col(user) = Precode(user, 1.0 * sites / users);
            lengths.col(user) = beams.col(user).reshaped(M, sites).colwise().squaredNorm();
            asked.col(user) = lengths.col(user) * block.clusters[user].served[0].dataPower /
                              lengths.col(user).sum();
            for (Eigen::Index site = 0; !central && site < sites; ++site)
            {
                asked(site, user) = serves(site, user) * std::sqrt(gains.Get(user, site));
            }
        }
        const Eigen::VectorXd totals = asked.rowwise().sum();
        for (Eigen::Index link = 0; link < sites * users; ++link)
        {
            const Eigen::Index site = link % sites;
            const Eigen::Index user = link / sites;
            const double total =
                central ? totals.cwiseProduct(serves.col(user)).maxCoeff() : totals[site];
            beams.block(M * site, user, M, 1) *=
                serves(site, user) > 0 ? std::sqrt(asked(site, user) / total / lengths(site, user))
                                       : 0;
        }
        return beams;
    }

    const Transmission& block;
    const GainTable& gains;
    Eigen::Index users;
    Eigen::Index sites;
    Eigen::MatrixXcd channels;
    Eigen::MatrixXcd estimates;
    Eigen::MatrixXd errors; //!< Variances, by site and user
    Eigen::MatrixXd serves; //!< 1 or 0, by site and user
};

void
MatchesWholeMatrices(Check& t)
{
    std::mt19937 random(2);
    const auto engine = ObjectFactory("ns3::netmimo::ExactLinkEngine",
                                      "Fading",
                                      PointerValue(CreateObject<FrozenFading>()))
                            .Create<LinkEngine>();
    engine->AssignStreams(0);
    for (int trial = 0; trial < 12; ++trial)
    {
        const GainTable gains = DrawGains(random, 7, 6);
        const bool uplink = trial >= 9;
        Transmission block =
            ComposeCellFree(ListUsers(7, 3, 1e9), 3, KINDS[uplink ? 2 : trial % 3], gains);
        if (uplink)
        {
            block.direction = Direction::UPLINK;
            ForEachServed(block, [](ServedUser& served) { served.dataPower = 0.3; });
        }
        const ExplicitBlock whole(block, gains);
        const Eigen::MatrixXcd beams = whole.PrecodeAll();
        for (Eigen::Index site = 0; !uplink && site < whole.sites; ++site)
        {
            t.Between(beams.middleRows(ExplicitBlock::M * site, ExplicitBlock::M).squaredNorm(),
                      0,
                      1 + 1e-9,
                      "a site's power");
        }
        for (const SinrParts& parts : engine->Evaluate(block, gains, ExplicitBlock::M))
        {
            Eigen::VectorXd powers = (beams.adjoint() * whole.channels.col(parts.user)).cwiseAbs2();
            if (uplink)
            {
                powers =
                    0.3 * (whole.channels.adjoint() * whole.Precode(parts.user, 0.3).normalized())
                              .cwiseAbs2();
            }
            const double signal = powers[parts.user];
            t.Near(parts.signal / signal, 1, 1e-3, Concatenate("the signal in trial ", trial));
            t.Near(parts.GetSinr() / signal * (1 + powers.sum() - signal),
                   1,
                   1e-3,
                   Concatenate("the SINR in trial ", trial));
        }
    }
}

/// \return the same block with J = 0
Transmission
MakeSingleUser(Transmission block)
{
    for (ClusterTransmission& cluster : block.clusters)
    {
        cluster.beamforming = Beamforming::SINGLE_USER;
    }
    return block;
}

/// With one site each, conjugate combiners are those of J = 0, for which every link is drawn.
/// Their hardening bound is M p xi / (1 + sum of p g + M sum over the pilot's others of p xi).
void
WeakLinksAndBoundsAreRight(Check& t)
{
    constexpr uint32_t users = 24;
    constexpr uint32_t antennas = 16;
    std::mt19937 random(3);
    const GainTable gains = DrawGains(random, users, 8);
    Transmission block = ComposeCellFree(ListUsers(users, 2, 1), 2, KINDS[0], gains, {0, 1});
    block.direction = Direction::UPLINK;
    block.blocks = 3000;
    ForEachServed(block, [](ServedUser& served) { served.dataPower = 0.1; });
    std::vector<Mean> heard(users);
    const Ptr<LinkEngine> engine = CreateEngine("Exact");
    for (const SinrParts& parts : engine->Evaluate(block, gains, antennas))
    {
        heard[parts.user].Add(parts.interCluster + parts.contamination);
    }
    const auto bounds = SimulateBounds(*engine, block, gains, antennas, 200);
    for (const SinrParts& mean : ComputeMeanPowers(MakeSingleUser(block), gains, antennas))
    {
        t.Near(heard[mean.user].Get(),
               mean.interCluster + mean.contamination,
               4 * heard[mean.user].GetError(),
               "interference");
        const uint32_t site = block.clusters[mean.user].sites[0];
        double onPilot = 1;
        double squares = 0;
        double all = 1;
        for (uint32_t other = 0; other < users; ++other)
        {
            const double gain = gains.Get(other, site);
            all += 0.1 * gain;
            onPilot += other % 2 == mean.user % 2 ? 2 * gain : 0;
            squares += other % 2 == mean.user % 2 && other != mean.user ? gain * gain : 0;
        }
        const double coherent = antennas * 0.1 * 2 / onPilot;
        const double bits =
            0.99 * std::log2(1 + coherent * std::pow(gains.Get(mean.user, site), 2) /
                                     (all + coherent * squares));
        t.Near(bounds[mean.user].hardening,
               bits,
               0.06 * bits,
               "the hardening bound"); // Four standard errors of the weakest
    }
}

/// Weak links of the pilot lose their coherence with age, as the links that are drawn do.
void
WeakLinksAge(Check& t)
{
    constexpr uint32_t users = 24;
    constexpr uint32_t antennas = 64;
    std::mt19937 random(4);
    const GainTable gains = DrawGains(random, users, 8);
    Transmission block = ComposeCellFree(ListUsers(users, 1, 1), 1, KINDS[0], gains, {0, 1});
    block.blocks = 1000;
    ForEachServed(block, [](ServedUser& served) {
        served.dataPower = 0.05;
        served.correlation = 0.5;
    });
    for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
    {
        block.direction = direction;
        std::vector<Mean> heard(users);
        const Ptr<LinkEngine> engine = CreateEngine("Exact");
        for (const SinrParts& parts : engine->Evaluate(block, gains, antennas))
        {
            heard[parts.user].Add(parts.contamination);
        }
        for (const SinrParts& mean : ComputeMeanPowers(MakeSingleUser(block), gains, antennas))
        {
            t.Near(heard[mean.user].Get(),
                   mean.contamination,
                   4 * heard[mean.user].GetError(),
                   "contamination");
        }
    }
}

/// The means come from an implementation that agrees with the authors' code, over 100 drops.
void
MeetsTheBook(Check& t)
{
    struct Row
    {
        Direction direction;
        const char* precoder;
        double rate;
        double bound;
        double scatter; //!< Of one drop's mean
    };

    constexpr uint32_t drops = 6;
    for (const auto& [direction, precoder, rate, bound, scatter] :
         {Row{Direction::DOWNLINK, "pmmse", 6.59, 6.49, 0.35},
          {Direction::DOWNLINK, "lpmmse", 5.15, 4.94, 0.35},
          {Direction::DOWNLINK, "mr", 3.34, 2.00, 0.15},
          {Direction::UPLINK, "mmmse", 7.93, 7.81, 0.4}})
    {
        CellFreeExample example({100, 4, 40, 10, direction, precoder, 40});
        example.AssignStreams(0);
        std::array<Mean, 3> means;
        for (uint32_t drop = 0; drop < drops; ++drop)
        {
            for (const CellFreeExample::User& user : example.SimulateDrop())
            {
                means[0].Add(user.rate);
                means[1].Add(user.bound);
                means[2].Add(user.sites);
            }
        }
        t.Near(means[0].Get(), rate, 3 * scatter / std::sqrt(drops), precoder);
        t.Near(means[1].Get(), bound, 3 * scatter / std::sqrt(drops), precoder);
        t.Near(means[2].Get(), direction == Direction::UPLINK ? 100 : 25, 0.1, "sites per user");
    }
    t.Refuses([] { CellFreeExample({0}); }, "at least one of each");
}

/// The fast engine draws most blocks of a repeated transmission from those that it has simulated.
void
RepeatedBlocksKeepTheirDistribution(Check& t)
{
    std::mt19937 random(5);
    const GainTable gains = DrawGains(random, 8, 6);
    SampleSlot slot("1,1,1,1", 12, 1);
    const std::vector<std::tuple<std::string, Transmission, const GainTable*>> cases{
        {"[Threads=1]", ComposeCellFree(ListUsers(8, 4, 1), 4, KINDS[2], gains), &gains},
        {"[Precoder=ns3::netmimo::RegularisedPrecoder]", slot.transmissions.at(0), &slot.gains},
        {"[Fading=ns3::netmimo::CorrelatedFading]", slot.transmissions.at(0), &slot.gains}};
    for (const auto& [settings, sent, table] : cases)
    {
        Transmission block = sent;
        block.blocks = 96;
        const auto evaluate = [&block, table = table](LinkEngine& engine, uint32_t) {
            return engine.Evaluate(block, *table, 12);
        };
        const std::vector<double> fast = CheckShortcut(t, settings, 2, 60, evaluate).fast;
        t.True(std::set(fast.begin(), fast.end()).size() < fast.size() / 5,
               "most blocks are repeats");
    }
}

const Suite g_suite("netmimo-cell-free",
                    {{"clusters follow the rule", ClustersFollowTheRule},
                     {"matches whole matrices", MatchesWholeMatrices},
                     {"weak links and bounds are right", WeakLinksAndBoundsAreRight},
                     {"weak links age", WeakLinksAge},
                     {"meets the book", MeetsTheBook},
                     {"repeated blocks keep their distribution",
                      RepeatedBlocksKeepTheirDistribution}});

} // namespace

} // namespace ns3::netmimo::tests::cell_free_suite
