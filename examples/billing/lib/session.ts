import { cookies } from "next/headers";
import { redirect } from "next/navigation";
import { EPS_COOKIE, readEps } from "./eps";

export async function getEps() {
  return readEps((await cookies()).get(EPS_COOKIE)?.value);
}

export async function requireEps() {
  const eps = await getEps();
  if (!eps) redirect("/sign-in");
  return eps;
}
