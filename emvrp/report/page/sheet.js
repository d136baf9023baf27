// Print one driver's sheet alone.
for (const button of document.querySelectorAll(".sheet .print")) {
  button.addEventListener("click", () => {
    button.closest(".sheet").classList.add("alone");
    print();
  });
}
addEventListener("afterprint", () => document.querySelector(".alone")?.classList.remove("alone"));
