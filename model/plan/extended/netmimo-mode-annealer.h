// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MODE_ANNEALER_H
#define NETMIMO_MODE_ANNEALER_H

#include "netmimo-surrogate-mode.h"

#include <random>

namespace ns3::netmimo
{

/**
 * Improves a mode by simulated annealing. A move gives one site another power level or other
 * partners, and lets the clusters concerned choose their users anew.
 *
 * Its draws are the same in every run, so that a plan is a function of the gains.
 */
class ModeAnnealer
{
  public:
    /// \param layout names the clusters that may form \param context must outlive the annealer
    ModeAnnealer(const Layout& layout, SurrogateContext& context);

    /// \return a mode whose sites send at random levels
    SurrogateMode Start(uint32_t pilots);

    /**
     * Try a move at each site.
     * \param [in,out] mode to improve
     * \param temperature the usual loss that passes, in a site's price scale
     * \param largestCluster the most sites that a new cluster may have
     */
    void Sweep(SurrogateMode& mode, double temperature, size_t largestCluster);

    /// Let each cluster select its users at the present prices, where that gains.
    void Descend(SurrogateMode& mode);

    /// Try one pilot more or less.
    void Resize(SurrogateMode& mode);

  private:
    /// \return a number between 0 and 1, the same with every standard library
    double Draw();
    /// \return a power with a mean of about 1; most cells are quiet so that a few can be loud
    double DrawLevel();
    /// Take the trial in the place of the mode if it loses less than this.
    void Accept(SurrogateMode& mode, double bearableLoss);

    SurrogateContext& m_context;                               //!< Of the modes
    std::vector<std::vector<SurrogateMode::Sites>> m_clusters; //!< By site: those that it may join
    std::mt19937 m_random;                                     //!< With its default seed
    SurrogateMode m_trial;                                     //!< Keeps its memory
};

} // namespace ns3::netmimo

#endif // NETMIMO_MODE_ANNEALER_H
