// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MODE_POOL_H
#define NETMIMO_MODE_POOL_H

#include "../shares/netmimo-block-rater.h"
#include "../shares/netmimo-mode-shares.h"
#include "netmimo-mode-annealer.h"

namespace ns3::netmimo
{

/**
 * Column generation for extended modes. The shares are solved for the pool, which gives the users'
 * marginal utilities, and each mode is then improved against those. Manual: "The search".
 */
class ModePool
{
  public:
    /// What a search is about. All must outlive the pool.
    struct Problem
    {
        const Plan& plan;           //!< Of the paper's family
        const SystemModel& system;  //!< The network
        const GainTable& gains;     //!< By user of the plan
        const Fairness& fairness;   //!< Among the users
        uint32_t modes;             //!< How many modes to keep
        uint32_t pilots;            //!< How many a new one has
        bool joint;                 //!< Whether clusters may have several sites
        uint32_t rivalsPerPilot{6}; //!< As in SurrogateContext, while exploring
    };

    /// An empty pool. \param groups each counts as one user \param size of a full one
    ModePool(const Problem& problem, UserGroups groups, uint32_t size);
    ModePool(const ModePool&) = delete;

    /// Fill the pool and anneal it, in this many rounds. \param first the round to start at
    void Explore(uint32_t rounds, uint32_t first = 0);

    /// Take over the modes of a pool with larger groups. This one's must be single users.
    void Inherit(ModePool& coarse);

    /// Take over an earlier plan's modes, without the users who have left. The same holds.
    void Inherit(const Plan& earlier);

    /// Let the modes settle, in this many rounds.
    void Polish(uint32_t rounds);

    /// \return the shares, whose candidates after the services are the modes
    ModeShares& GetShares()
    {
        return m_shares;
    }

    /// \return the gains, by group
    const GainTable& GetGains() const
    {
        return m_context.gains;
    }

    /// \return the modes' blocks, which name groups
    std::vector<Transmission> ComposeAll() const;

  private:
    /// \return by user of the plan, its group of one, if it has any
    std::vector<uint32_t> FindGroups() const;

    /// Add a mode with this block, which names groups.
    void Adopt(const Transmission& block, double share);

    /// \return the block of a mode, with its pilots assigned
    Transmission Compose(const SurrogateMode& mode) const;
    /// \return what the groups get from a mode
    BlockRater::Rates Rate(const SurrogateMode& mode);
    /// Let improve change each mode, against what the others give.
    void Revise(const std::function<void(SurrogateMode&)>& improve);
    /// Put new modes in the place of those with the least shares, unless there is room.
    void Renew(uint32_t count);
    /// Put the weights and the rates from other modes into the context, for a mode that is to
    /// have this share.
    void UpdateContext(double share);
    /// Add a candidate to m_rates at this share.
    void Credit(const Candidate& candidate, double share);
    /// Solve for the shares, and move the prices of power.
    void UpdateShares();

    Problem m_problem;                      //!< See Problem
    UserGroups m_groups;                    //!< Their users
    uint32_t m_size;                        //!< Of a full group
    SurrogateContext m_context;             //!< Of the modes
    BlockRater m_rater;                     //!< By the deterministic equivalent
    ModeAnnealer m_annealer;                //!< Changes them
    ModeShares m_shares;                    //!< Shares the blocks among them
    std::vector<SurrogateMode> m_modes;     //!< In the order of their candidates
    std::vector<double> m_rates;            //!< By group; ahead of those in m_shares
    std::vector<double> m_powerMultipliers; //!< By site: nu over its price scale
};

} // namespace ns3::netmimo

#endif // NETMIMO_MODE_POOL_H
